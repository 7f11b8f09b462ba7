"""`circuit`: successors that make one tour of all the nodes.

After Francis and Stuckey, "Explaining Circuit Propagation".
"""

from __future__ import annotations

from collections.abc import Iterable

from engine.constraints.cardinality import at_most_one
from engine.goals.cells import Cell
from engine.goals.conclusions import fail, imply
from engine.goals.conditions import any_change, each_true
from engine.goals.decorator import propagator
from engine.goals.goal import Steps
from engine.lowlevel import Constraint, Operand
from engine.solver import Engine
from engine.variables.expressions import integer
from engine.variables.integers import IntVar
from engine.variables.literals import Literal

Arcs = tuple[dict[int, Literal], ...]  # by node: the literal for each node that can come next


def circuit(successors: Iterable[Operand], first: int = 0) -> Constraint:
    """Going from each node to its successor visits them all. Nodes are numbered from `first`."""
    items = Constraint.checked_in_order(successors, "the successors")
    return Circuit("circuit", items, integer(first))


class Circuit(Constraint):
    def post(self, solver: Engine) -> None:
        items, first = self.operands
        successors = tuple(self.as_ints(solver, items))
        n = len(successors)
        if len(set(successors)) < n:
            solver.add_clause([])
            return
        for i, x in enumerate(successors):
            solver.add_clause([x.ge(first)])
            solver.add_clause([x.le(first + n - 1)])
            if n > 1:
                solver.add_clause([x.ne(first + i)])
        if n < 2:
            return
        never = successors[0].le(successors[0].low - 1)
        every = [{j: x.eq(first + j) for j in range(n) if j != i} for i, x in enumerate(successors)]
        arcs = tuple({j: arc for j, arc in row.items() if arc is not never} for row in every)
        for j in range(n):
            ways_in = [row[j] for row in arcs if j in row]
            solver.add_clause(ways_in)
            at_most_one(solver, ways_in)
        solver.post(circuit_no_subtour(arcs))
        solver.post(circuit_connected(successors, arcs))


@propagator(rewind=False)
def circuit_no_subtour(arcs: Arcs) -> Steps:
    """A path cannot be closed until it has every node. Each node has one way in and one out."""
    n = len(arcs)
    before, after = [Cell() for _ in range(n)], [Cell() for _ in range(n)]
    ends: dict[Literal, list[tuple[int, int]]] = {}  # constant successors share a literal
    for i, row in enumerate(arcs):
        for j, arc in row.items():
            ends.setdefault(arc, []).append((i, j))
    chosen = each_true(list(ends))
    while True:
        arc = yield chosen
        for i, j in ends[arc]:
            after[i].value, before[j].value = j, i
            path, head, tail = [arc], i, j
            while tail != i and after[tail].value is not None and len(path) < n:
                path.append(arcs[tail][after[tail].value])
                tail = after[tail].value
            while tail != i and before[head].value is not None and len(path) < n:
                path.append(arcs[before[head].value][head])
                head = before[head].value
            if tail == i and len(path) < n:
                yield fail(path)
            elif len(path) < n - 1 and head in arcs[tail]:
                yield imply(~arcs[tail][head], path)


@propagator(rewind=False, costly=True)
def circuit_connected(successors: tuple[IntVar, ...], arcs: Arcs) -> Steps:
    """Every node can be reached from the first, and can reach it."""
    n = len(arcs)
    inward = [{i: row[j] for i, row in enumerate(arcs) if j in row} for j in range(n)]
    changes = any_change(successors)
    while True:
        yield changes
        for graph in (arcs, inward):
            outside, pending = set(range(1, n)), [0]
            while pending and outside:
                row = graph[pending.pop()]
                met = [j for j in outside if j in row and row[j].value is not False]
                outside.difference_update(met)
                pending += met
            if outside:
                rows = [row for i, row in enumerate(graph) if i not in outside]
                yield fail([~arc for row in rows for j, arc in row.items() if j in outside])
                break
