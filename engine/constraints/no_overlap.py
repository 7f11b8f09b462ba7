"""`no_overlap`, or disjunctive: a literal orders each pair of tasks, and edge-finding does more."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

from engine import Engine
from engine.constraints.cumulative import Cumulative
from engine.constraints.edge_finding import MOST_FOR_EDGES, edge_finding
from engine.constraints.tasks import check_limit, not_negative, same_length
from engine.lowlevel import Constraint, Operand

MOST_ORDERED = 200  # tasks; for more, a literal for each pair would cost too much


def no_overlap(
    starts: Iterable[Operand], durations: Iterable[Operand], strict: bool = False
) -> Constraint:
    """No two tasks run at one time. Durations cannot be negative.

    A task of duration 0 may lie inside another, unless `strict` is true.
    """
    columns = same_length(starts=starts, durations=durations)
    return NoOverlap("no_overlap", *columns, bool(strict))


class NoOverlap(Constraint):
    def post(self, solver: Engine) -> None:
        starts, durations = [self.as_views(solver, items) for items in self.operands[:2]]
        strict = self.operands[2]
        check_limit(starts, durations)
        not_negative(solver, durations)
        tasks = [task for task in zip(starts, durations, strict=True) if strict or task[1].high > 0]
        if len(tasks) > MOST_ORDERED and not (strict and any(d.low <= 0 for d in durations)):
            solver.post(Cumulative(self.name, *self.operands[:2], (1,) * len(starts), 1))
            return
        begins = [s.expression for s, _ in tasks]
        ends = [self.as_view(solver, s.expression + d.expression).expression for s, d in tasks]
        for i, j in combinations(range(len(tasks)), 2):
            first = solver.new_bool(auxiliary=True)
            second = ~first
            empty = [] if strict else [d.le(0) for _, d in (tasks[i], tasks[j]) if d.low <= 0]
            if empty:
                second = solver.new_bool(auxiliary=True)
                solver.add_clause([first, second, *empty])
            solver.post(first >> (ends[i] <= begins[j]))
            solver.post(second >> (ends[j] <= begins[i]))
        if 2 < len(tasks) <= MOST_FOR_EDGES:
            solver.post(edge_finding.named("no_overlap_edge_finding")(*zip(*tasks, strict=True)))
