"""Bounds that follow from the constraints, above all for integers that are declared with none.

Everything here holds over all the integers: a missing bound is infinite, and no range is assumed.
"""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Iterator
from typing import Any

from engine.constraints.intervals import absolute_range, magnitude, product_range, quotient_range
from engine.flatzinc.comparisons import Linear, comparison_in
from engine.formats.flatzinc.model import BoolSymbol, Constraint, IntSymbol, Model
from engine.variables.integers import MAX_INT

Interval = tuple[Any, Any]  # integers, or infinities
Facts = Iterator[tuple[Any, Any, Any]]  # a variable lies from here to there

ELEMENTS = {
    f"array_{kind}_element{suffix}"
    for kind in ("int", "bool", "var_int", "var_bool")
    for suffix in ("", "_nonshifted")
}
INF = math.inf
HUGE = 2**256  # a bound past this is weakened to it or dropped, so that numbers stay small
TIGHTENINGS = 16  # of one variable, as a cycle could go on for ever


def is_open(symbol: Any) -> bool:
    """Whether the declared domain is more than the engine can hold."""
    spans = symbol.domain.spans if type(symbol) is IntSymbol else None
    return bool(spans and (spans[0][0] < -MAX_INT or spans[-1][1] > MAX_INT))


def symbols_in(constraint: Constraint) -> list[Any]:
    flat = [item for a in constraint.arguments for item in (a if type(a) is list else [a])]
    return [item for item in flat if type(item) is IntSymbol]


def infer_bounds(model: Model) -> dict[IntSymbol, Interval] | None:
    """An interval for each open variable, or None if that shows there is no solution."""
    return tighten(model, {x: declared(x) for x in model.variables if is_open(x)})


def tighten(
    model: Model, bounds: dict[Any, Interval], effort: float = INF
) -> dict[IntSymbol, Interval] | None:
    """Narrow some bounds in place, looking at about `effort` variables. None if one is emptied."""
    if not bounds:
        return bounds
    inference = Inference(bounds)
    uses: dict[IntSymbol, list[int]] = {x: [] for x in bounds}
    for i, constraint in enumerate(model.polling(model.constraints)):
        is_conditional = constraint.name.endswith(("_reif", "_imp"))
        if not is_conditional or type(constraint.arguments[-1]) is bool:
            for x in symbols_in(constraint):
                if x in uses:
                    uses[x].append(i)
    queued = {i for indices in uses.values() for i in indices}
    queue = deque(sorted(queued))
    tightened: Counter[IntSymbol] = Counter()
    while queue and inference.work < effort:
        model.poll()
        queued.remove(queue[0])
        facts = list(inference.facts(model.constraints[queue.popleft()]))
        inference.work += len(facts) + 1
        for x, low, high in facts:
            old = bounds.get(x)
            if old is None or (low <= old[0] and old[1] <= high):
                continue
            low = max(old[0], min(low, HUGE) if low > -HUGE else -INF)
            high = min(old[1], max(high, -HUGE) if high < HUGE else INF)
            if low > high:
                return None
            closes = (low == -INF, high == INF) != (old[0] == -INF, old[1] == INF)
            if (low, high) != old and (closes or tightened[x] < TIGHTENINGS):
                bounds[x] = low, high
                tightened[x] += 1
                woken = [i for i in dict.fromkeys(uses[x]) if i not in queued]
                queue += woken
                queued.update(woken)
    return bounds


def declared(item: Any) -> Interval:
    if type(item) is IntSymbol:
        spans = item.domain.spans or [(0, 0)]  # with no value, any bound is true of it
        return spans[0][0], spans[-1][1]
    return (0, 1) if type(item) is BoolSymbol else (item, item)


class Inference:
    def __init__(self, bounds: dict[Any, Interval]) -> None:
        self.bounds = bounds
        self.work = 0  # about how many variables have been looked at

    def of(self, item: Any) -> Interval:
        return self.bounds.get(item) or declared(item)

    def magnitude(self, item: Any) -> Any:
        return magnitude(self.of(item))

    def facts(self, constraint: Constraint) -> Facts:
        found = comparison_in(constraint)
        if found is None:
            yield from self.of_function(constraint.name, constraint.arguments)
            return
        form, mode, control = found
        if control is False and mode == "reif":
            form, control = form.negated(), True
        if control is True and form.relation != "!=":
            yield from self.of_inequality(form)
            if form.relation == "==":
                yield from self.of_inequality(form.mirrored("<="))

    def of_inequality(self, form: Linear) -> Facts:
        least = {x: a * self.of(x)[a < 0] for x, a in form.terms.items()}
        endless = [x for x, value in least.items() if value == -INF]
        slack = form.constant - sum(value for value in least.values() if value != -INF)
        for x in () if len(endless) > 1 else endless or least:
            a, room = form.terms[x], slack + (0 if endless else least[x])
            yield (x, -INF, room // a) if a > 0 else (x, -(room // -a), INF)

    def of_function(self, name: str, arguments: list[Any]) -> Facts:
        match name, arguments:
            case "set_in", [x, members] if members.spans:
                yield x, members.spans[0][0], members.spans[-1][1]
            case "int_abs", [x, z]:
                yield z, *absolute_range(self.of(x))
                yield x, -self.of(z)[1], self.of(z)[1]
            case "int_times", [x, y, z]:
                low, high = product_range(self.of(x), self.of(y))
                yield z, max(low, 0) if x is y else low, high
                size = self.magnitude(z)
                for factor, other in (x, y), (y, x):
                    if x is y and size < INF:
                        yield x, -math.isqrt(size), math.isqrt(size)
                    elif any(low > 0 or high < 0 for low, high in (self.of(other), self.of(z))):
                        yield factor, -size, size
            case "int_div", [x, y, z]:
                yield z, *quotient_range(self.of(x), self.of(y))
                size = self.magnitude(z) + 1
                yield x, *product_range((-size, size), self.of(y))
            case "int_mod", [x, y, z]:
                size = min(self.magnitude(x), self.magnitude(y))
                yield z, -size if self.of(x)[0] < 0 else 0, size
            case "int_pow" | "int_pow_fixed", [x, y, z]:
                base, exponent = self.magnitude(x), max(self.of(y)[1], 0)
                size = 1 if base <= 1 else INF if max(base, exponent) > HUGE else None
                size = size or (base**exponent if exponent <= 256 else INF)
                yield z, -size if self.of(x)[0] < 0 else 0, size
                if self.of(y)[0] > 0:
                    yield x, -self.magnitude(z), self.magnitude(z)
            case "int_min" | "int_max", [x, y, z]:
                yield from self.of_extreme(name == "int_max", [x, y], z)
            case "array_int_minimum" | "array_int_maximum", [z, xs] if xs:
                yield from self.of_extreme(name == "array_int_maximum", xs, z)
            case _, [index, list(xs), z] if xs and name in ELEMENTS:
                yield index, 1, len(xs)
                low, high = (min(max(end, 1), len(xs)) for end in self.of(index))
                lows, highs = zip(*map(self.of, xs[low - 1 : high]), strict=True)
                self.work += len(lows) // 4
                yield z, min(lows), max(highs)
            case "engine_table_int", [xs, cells]:
                self.work += len(cells) // 64
                for i, x in enumerate(xs[: len(cells)]):
                    yield x, min(cells[i :: len(xs)]), max(cells[i :: len(xs)])
            case "engine_circuit", [xs, first]:
                yield from ((x, first, first + len(xs) - 1) for x in xs)
            case "engine_regular", [xs, symbols, *_]:
                yield from ((x, 1, symbols) for x in xs)

    def of_extreme(self, greatest: bool, xs: list[Any], z: Any) -> Facts:
        pick = max if greatest else min
        yield z, pick(self.of(x)[0] for x in xs), pick(self.of(x)[1] for x in xs)
        low, high = self.of(z)
        yield from ((x, -INF, high) if greatest else (x, low, INF) for x in xs)
