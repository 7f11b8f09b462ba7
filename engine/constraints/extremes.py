"""Goals for a result that equals one of several variables: the greatest, or the one at an index."""

from __future__ import annotations

from functools import partial
from typing import Any

import cython

from engine.goals.conclusions import imply
from engine.goals.conditions import any_change, each_true
from engine.goals.decorator import propagator
from engine.goals.goal import Steps
from engine.variables.integers import IntVar

if not cython.compiled:
    from engine.kernel.memory import Int, Long
    from engine.variables.signed import at_least, least, witness


@propagator(rewind=False)
def reached(items: Any, result_sign: Int, result: IntVar) -> Steps:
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


@propagator(rewind=False)
def selected(index: IntVar, options: Any, result: IntVar) -> Steps:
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
def deselected(index: IntVar, options: Any, result: IntVar) -> Steps:
    """The part of `selected` that hears of holes in the index, which change neither bound."""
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
