"""`element`: the member of an array at a variable index."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING

from engine.constraints.extremes import deselected, selected
from engine.modelling.comparisons import IntegerConstraint, Operand, as_int, ordered_operands
from engine.variables.expressions import integer, operand
from engine.variables.integers import IntVar

if TYPE_CHECKING:
    from engine.solver import Engine


def element(
    index: Operand, array: Iterable[Operand], result: Operand, first: int = 0
) -> IntegerConstraint:
    """`array[index - first] == result`. The index must lie within the array."""
    items = ordered_operands(array, "the array of element")
    arguments = operand(index), items, operand(result), integer(first)
    return IntegerConstraint("element", post_element, *arguments)


def post_element(
    solver: Engine, at: Operand, array: tuple[Operand, ...], value: Operand, first: int
) -> None:
    index, result = as_int(solver, at), as_int(solver, value)
    last = first + len(array) - 1
    within = range(max(first, index.low), min(last, index.high) + 1)
    entries = {i: array[i - first] for i in within}
    constants = {i: entry for i, entry in entries.items() if isinstance(entry, int)}
    if len(constants) == len(entries):
        post_lookup(solver, index, constants, result)
    else:
        options = tuple((i, index.ne(i), as_int(solver, entry)) for i, entry in entries.items())
        solver.post(selected(index, options, result))
        solver.post(deselected(index, options, result))
    solver.add_clause([index.ge(first)])  # last, since an entry may be refused
    solver.add_clause([index.le(last)])


def post_lookup(solver: Engine, index: IntVar, entries: dict[int, int], result: IntVar) -> None:
    """With constants, clauses remove every value that has no support."""
    places: dict[int, list[int]] = {}
    for i, value in entries.items():
        places.setdefault(value, []).append(i)
        solver.add_clause([index.ne(i), result.eq(value)])
    for value, indexes in places.items():
        solver.add_clause([result.ne(value), *map(index.eq, indexes)])
    for below, above in pairwise([result.low - 1, *sorted(places), result.high + 1]):
        if above - below > 1:
            solver.add_clause([result.le(below), result.ge(above)])
