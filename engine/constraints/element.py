"""`element`: the member of an array at a variable index."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from itertools import pairwise
from typing import Any, SupportsIndex

import cython

from engine.goals.conclusions import imply
from engine.goals.conditions import any_change, each_true
from engine.goals.decorator import propagator
from engine.goals.goal import Steps
from engine.lowlevel import Constraint, Operand
from engine.solver import Engine
from engine.variables.expressions import integer
from engine.variables.integers import IntVar

if not cython.compiled:
    from engine.kernel.memory import Int, Long
    from engine.variables.signed import at_least, least, witness


def element(
    index: Operand, array: Iterable[Operand], result: Operand, first: SupportsIndex = 0
) -> Constraint:
    """`array[index - first] == result`. The index must lie within the array."""
    items = Constraint.checked_in_order(array, "the array of element")
    index, result = Constraint.checked(index), Constraint.checked(result)
    return Element("element", index, items, result, integer(first))


class Element(Constraint):
    def post(self, solver: Engine) -> None:
        at, array, value, first = self.operands
        index, result = self.as_int(solver, at), self.as_int(solver, value)
        last = first + len(array) - 1
        within = range(max(first, index.low), min(last, index.high) + 1)
        entries = {i: array[i - first] for i in within}
        constants = {i: entry for i, entry in entries.items() if isinstance(entry, int)}
        if len(constants) == len(entries):
            post_lookup(solver, index, constants, result)
        else:
            options = tuple(
                (i, index.ne(i), self.as_int(solver, entry)) for i, entry in entries.items()
            )
            solver.post(element_bounds(index, options, result))
            solver.post(element_holes(index, options, result))
        solver.add_clause([index.ge(first)])  # last, since an entry may be refused
        solver.add_clause([index.le(last)])


def post_lookup(solver: Engine, index: IntVar, entries: dict[int, int], result: IntVar) -> None:
    """With constants, clauses remove every value that has no support."""
    places: dict[int, list[int]] = {}
    for i, value in entries.items():
        places.setdefault(value, []).append(i)
        solver.add_clause([index.ne(i), result.eq(value)])
    for value, indexes in places.items():
        solver.add_clause([result.ne(value), *[index.eq(i) for i in indexes]])
    for below, above in pairwise([result.low - 1, *sorted(places), result.high + 1]):
        if above - below > 1:
            solver.add_clause([result.le(below), result.ge(above)])


@propagator(rewind=False)
def element_bounds(index: IntVar, options: Any, result: IntVar) -> Steps:
    """`result == x` where `index == i`, for each `(i, index.ne(i), x)` among the options."""
    changes = any_change([index, result, *[option[2] for option in options]])
    sign: Int
    while True:
        yield changes
        left = []
        for option in options:
            if option[1].value is True:
                continue
            x: IntVar = option[2]
            for sign in (1, -1):
                low: Long = least(x, sign)
                if low > -least(result, -sign):
                    yield imply(option[1], [witness(x, sign, low), witness(result, -sign, 1 - low)])
                    break
            else:
                left.append(option)
        yield from hull(options, left, result)


@propagator(rewind=False)
def element_holes(index: IntVar, options: Any, result: IntVar) -> Steps:
    """The part of `element_bounds` that hears of holes in the index, which change neither bound."""
    by_literal = {option[1]: option for option in options}
    removals = each_true(list(by_literal))
    while True:
        position, _, x = by_literal[(yield removals)]
        if least(index, 1) < position < -least(index, -1) and (
            least(x, 1) <= least(result, 1) or least(x, -1) <= least(result, -1)
        ):
            left = [option for option in options if option[1].value is not True]
            yield from hull(options, left, result)


def hull(options: Any, left: Any, result: IntVar) -> Steps:
    """The result lies within the options that are left, and the only one left within the result."""
    sign: Int
    for sign in (1, -1) if left else ():
        low: Long = least(left[0][2], sign)
        for option in left:
            low = min(low, least(option[2], sign))
        need: Long = least(result, sign)
        if low > need:
            yield imply(at_least(result, sign, low), partial(all_reach, options, sign, low))
        elif low < need and len(left) == 1 and left[0][1].value is False:
            reason = [~left[0][1], witness(result, sign, need)]
            yield imply(at_least(left[0][2], sign, need), reason)


def all_reach(options: Any, sign: Int, low: Long) -> list[Any]:
    return [witness(x, sign, low) if least(x, sign) >= low else out for _, out, x in options]
