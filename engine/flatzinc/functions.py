"""The builtins whose last argument is a function of the others.

Over few values they are clauses, and otherwise the library's goals.
"""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Callable
from typing import Any

from engine.constraints import (
    absolute,
    element,
    maximum,
    minimum,
    power,
    product,
    quotient,
    remainder,
)
from engine.flatzinc.comparisons import linear
from engine.flatzinc.sums import compare
from engine.flatzinc.translation import Translation
from engine.formats.flatzinc.model import IntSet

FEW = 400  # values, or combinations of them, for which clauses beat a goal


def tabulated(t: Translation, function: Callable[..., int | None], *items: Any) -> bool:
    """Post a function as a table, if that is small. It gives None where it is not defined."""
    inputs = list(dict.fromkeys(items[:-1]))
    count = math.prod(map(t.size, inputs))
    if not 0 < count <= FEW or not t.affords(5 * count):
        return False
    places = [inputs.index(item) for item in items[:-1]]
    points = itertools.product(*map(t.domain, inputs))
    results = {point: function(*[point[i] for i in places]) for point in points}
    t.table([*inputs, items[-1]], [(*p, z) for p, z in results.items() if z is not None])
    return True


def truncated(x: int, y: int) -> int:
    return x // y if (x < 0) == (y < 0) else -(-x // y)


def int_abs(t: Translation, x: Any, z: Any) -> None:
    if not tabulated(t, abs, x, z):
        t.solver.post(absolute(*t.operands([x, z])))


def int_times(t: Translation, x: Any, y: Any, z: Any) -> None:
    for switch, other in (x, y), (y, x):
        if t.domain(switch).spans == [(0, 1)]:
            on = t.equals(switch, 1)
            same = linear([1, -1], [z, other], "==", 0)
            t.compiler.post_comparison(t.operand(z) + 0 * on == t.operand(other), on)
            t.any_of([t.equals(z, 0)], ~on, "imp")
            if (spans := t.domain(other).spans) and spans[0][0] >= 0:
                compare(t, same._replace(relation="<="), True, "")
            return
    if not tabulated(t, operator.mul, x, y, z):
        t.solver.post(product(*t.operands([x, y, z])))


def int_div(t: Translation, *items: Any) -> None:
    if not tabulated(t, lambda x, y: truncated(x, y) if y else None, *items):
        x, y, z = t.operands(items)
        t.solver.post(quotient(x, y, z, rounding="truncate"))


def int_mod(t: Translation, *items: Any) -> None:
    if not tabulated(t, lambda x, y: x - y * truncated(x, y) if y else None, *items):
        x, y, z = t.operands(items)
        t.solver.post(remainder(x, y, z, rounding="truncate"))


def int_pow(t: Translation, *items: Any) -> None:
    t.solver.post(power(*t.operands(items)))


def greatest(t: Translation, z: Any, items: list[Any]) -> None:
    if not by_thresholds(t, z, items, rising=True):
        t.solver.post(maximum(t.operands(items), t.operand(z)))


def least(t: Translation, z: Any, items: list[Any]) -> None:
    if not by_thresholds(t, z, items, rising=False):
        t.solver.post(minimum(t.operands(items), t.operand(z)))


def by_thresholds(t: Translation, z: Any, items: list[Any], rising: bool) -> bool:
    """The greatest passes a value just when some item does. Likewise the least, downwards."""
    spans = t.domain(z).spans
    if not spans or not items:
        return False
    cuts = range(spans[0][0] - 1, spans[-1][1] + 1)
    if cuts.stop - cuts.start > FEW // 4 or not t.affords(len(cuts) * (len(items) + 1)):
        return False
    for cut in cuts:
        result, *passing = (
            ~t.at_most(x, cut) if rising else t.at_most(x, cut) for x in [z, *items]
        )
        t.any_of(passing, result, "reif")
    return True


def reachable(t: Translation, index: Any, array: list[Any]) -> list[tuple[int, Any]]:
    return [(i, array[i - 1]) for i in t.domain(index).within(1, len(array))]


def int_element(t: Translation, index: Any, array: list[Any], result: Any) -> None:
    entries = reachable(t, index, array)
    if all(type(item) is int for _, item in entries):
        t.table([index, result], entries)
        return
    first, last = entries[0][0], entries[-1][0]
    items = t.operands(array[first - 1 : last])
    t.solver.post(element(t.operand(index), items, t.operand(result), first=first))


def bool_element(t: Translation, index: Any, array: list[Any], result: Any) -> None:
    t.member(index, IntSet([(1, len(array))]), True, "")
    value = t.literal(result)
    chosen = [(t.equals(index, i), t.literal(item)) for i, item in reachable(t, index, array)]
    for here, item in chosen:
        t.differ(item, ~value, here, "imp")
    for side, lacking in (value, t.false), (~value, t.true):
        t.any_of([here for here, item in chosen if item is not lacking], side, "imp")
