"""`cumulative` and `no_overlap`. A task runs from its start up to, but not at, its end."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import TYPE_CHECKING

from engine.constraints.resources import LIMIT, edge_finding, timetable
from engine.modelling.comparisons import (
    IntegerConstraint,
    Operand,
    as_int,
    operands,
    ordered_operands,
    post_implied,
)
from engine.variables.expressions import operand
from engine.variables.integers import IntVar

if TYPE_CHECKING:
    from engine.solver import Engine

Operands = tuple[Operand, ...]

MOST_ORDERED = 200  # tasks; for more, a literal for each pair would cost too much
MOST_FOR_EDGES = 500  # edge-finding is quadratic at each wake-up


def cumulative(
    starts: Iterable[Operand],
    durations: Iterable[Operand],
    demands: Iterable[Operand],
    capacity: Operand,
) -> IntegerConstraint:
    """The demands of the tasks that run at one time never add up to more than the capacity.

    Durations, demands and the capacity cannot be negative.
    """
    columns = same_length(starts=starts, durations=durations, demands=demands)
    return IntegerConstraint("cumulative", post_cumulative, *columns, operand(capacity))


def no_overlap(
    starts: Iterable[Operand], durations: Iterable[Operand], strict: bool = False
) -> IntegerConstraint:
    """No two tasks run at one time. Durations cannot be negative.

    A task of duration 0 may lie inside another, unless `strict` is true.
    """
    columns = same_length(starts=starts, durations=durations)
    return IntegerConstraint("no_overlap", post_no_overlap, *columns, bool(strict))


def distinct_bounds(items: Iterable[Operand]) -> IntegerConstraint:
    """What all-different implies for bounds: an interval holds no more items than values.

    It is left out where it would cost too much, so post it only beside a full all-different.
    """
    return IntegerConstraint("distinct_bounds", post_distinct_bounds, operands(items, "the items"))


def same_length(**columns: Iterable[Operand]) -> list[Operands]:
    lists = {name: ordered_operands(column, f"`{name}`") for name, column in columns.items()}
    if len({len(column) for column in lists.values()}) > 1:
        counts = ", ".join(f"{len(column)} {name}" for name, column in lists.items())
        raise ValueError(f"each task needs one of each, but there are {counts}")
    return list(lists.values())


def variables(solver: Engine, items: Operands) -> list[IntVar]:
    return [as_int(solver, item) for item in items]


def within_limit(starts: Sequence[IntVar], *amounts: Sequence[IntVar]) -> bool:
    return all(max(-x.low, x.high) <= LIMIT for x in starts) and all(
        sum(max(-x.low, x.high) for x in column) <= LIMIT for column in amounts
    )


def check_limit(starts: Sequence[IntVar], *amounts: Sequence[IntVar]) -> None:
    if not within_limit(starts, *amounts):
        raise OverflowError(
            "starts, the capacity, and the sums of durations and of demands must lie within 2**60"
        )


def not_negative(solver: Engine, amounts: Iterable[IntVar]) -> None:
    for amount in amounts:
        if amount.low < 0:
            solver.add_clause([amount.ge(0)])


def post_cumulative(
    solver: Engine, begins: Operands, lengths: Operands, uses: Operands, limit: Operand
) -> None:
    starts, durations, demands = (variables(solver, column) for column in (begins, lengths, uses))
    capacity = as_int(solver, limit)
    check_limit(starts, durations, demands, [capacity])
    not_negative(solver, [*durations, *demands, capacity])
    tasks = [
        t for t in zip(starts, durations, demands, strict=True) if min(t[1].high, t[2].high) > 0
    ]
    for _, duration, demand in tasks:
        if demand.high > capacity.low:
            post_implied(solver, duration.ge(1), demand <= capacity)
    if tasks:
        used_starts, used_durations, used_demands = zip(*tasks, strict=True)
        solver.post(timetable(used_starts, used_durations, used_demands, capacity))
    wide = [task[:2] for task in tasks if 2 * task[2].low > capacity.high]
    if 2 < len(wide) <= MOST_FOR_EDGES:
        solver.post(edge_finding(*zip(*wide, strict=True)))


def post_no_overlap(solver: Engine, begins: Operands, lengths: Operands, strict: bool) -> None:
    starts, durations = variables(solver, begins), variables(solver, lengths)
    check_limit(starts, durations)
    not_negative(solver, durations)
    tasks = [task for task in zip(starts, durations, strict=True) if strict or task[1].high > 0]
    if len(tasks) > MOST_ORDERED and not (strict and any(d.low <= 0 for d in durations)):
        post_cumulative(solver, begins, lengths, (1,) * len(starts), 1)
        return
    ends = [s + d.low if d.low == d.high else as_int(solver, s + d) for s, d in tasks]
    for i, j in combinations(range(len(tasks)), 2):
        first = solver.new_int(0, 1, auxiliary=True).ge(1)
        second = ~first
        empty = [] if strict else [d.le(0) for _, d in (tasks[i], tasks[j]) if d.low <= 0]
        if empty:
            second = solver.new_int(0, 1, auxiliary=True).ge(1)
            solver.add_clause([first, second, *empty])
        post_implied(solver, first, ends[i] <= tasks[j][0])
        post_implied(solver, second, ends[j] <= tasks[i][0])
    if 2 < len(tasks) <= MOST_FOR_EDGES:
        solver.post(edge_finding(*zip(*tasks, strict=True)))


def post_distinct_bounds(solver: Engine, items: Operands) -> None:
    values = variables(solver, items)
    if 2 < len(values) <= MOST_FOR_EDGES and within_limit(values):
        solver.post(edge_finding(values, [as_int(solver, 1)] * len(values)))
