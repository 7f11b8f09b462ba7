"""`maximum` and `minimum`: no item passes the result, and some item reaches it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

import cython

from engine.constraints.naming import shared_propagator
from engine.goals.conclusions import imply
from engine.goals.conditions import any_change
from engine.goals.goal import Steps
from engine.lowlevel import Constraint, Operand
from engine.solver import Engine
from engine.variables.integers import IntVar

if not cython.compiled:
    from engine.kernel.memory import Int, Long
    from engine.variables.signed import at_least, least, witness


def maximum(items: Iterable[Operand], result: Operand) -> Constraint:
    """The result is the greatest of the items. With no items there is no solution."""
    items = Constraint.checked_all(items, "the items")
    return Maximum("maximum", items, Constraint.checked(result))


def minimum(items: Iterable[Operand], result: Operand) -> Constraint:
    """The result is the least of the items. With no items there is no solution."""
    items = Constraint.checked_all(items, "the items")
    return Minimum("minimum", items, Constraint.checked(result))


class Maximum(Constraint):
    sign = 1

    def post(self, solver: Engine) -> None:
        items, result = self.operands
        signed = tuple([(self.sign, x) for x in dict.fromkeys(self.as_ints(solver, items))])
        post_maximum(solver, self.name, signed, self.sign, self.as_int(solver, result))


class Minimum(Maximum):
    sign = -1


def post_maximum(
    solver: Engine,
    name: str,
    items: tuple[tuple[int, IntVar], ...],
    result_sign: int,
    result: IntVar,
) -> None:
    """`result_sign * result` is the greatest `sign * x` among the pairs `(sign, x)`."""
    for sign, x in items:
        solver.post(sign * x <= result_sign * result)
    if items:
        solver.post(maximum_bounds.named(name)(items, result_sign, result))
    else:
        solver.add_clause([])


@shared_propagator(rewind=False)
def maximum_bounds(items: Any, result_sign: Int, result: IntVar) -> Steps:
    """`result_sign * result <= sign * x` for at least one of the pairs `(sign, x)`."""
    watched = (*items, (-result_sign, result))
    changes = any_change(
        mins=[x for sign, x in watched if sign < 0], maxes=[x for sign, x in watched if sign > 0]
    )
    while True:
        yield changes
        need: Long = least(result, result_sign)
        top: Long = -least(items[0][1], -items[0][0])
        able = []
        for item in items:
            high: Long = -least(item[1], -item[0])
            top = max(top, high)
            if high >= need:
                able.append(item)
        if top < -least(result, -result_sign):
            top = max(top, need - 1)
            yield imply(at_least(result, -result_sign, -top), partial(all_below, items, None, top))
        if len(able) == 1 and least(able[0][1], able[0][0]) < need:
            reason = [witness(result, result_sign, need), *all_below(items, able[0], need - 1)]
            yield imply(at_least(able[0][1], able[0][0], need), reason)


def all_below(items: Any, exception: Any, top: Any) -> list[Any]:
    return [witness(item[1], -item[0], -top) for item in items if item is not exception]
