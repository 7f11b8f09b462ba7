"""Interval arithmetic in Python's integers, and a goal that narrows a variable by it.

A rule takes a range for each input and gives one that holds every possible output. It must be right
for any ranges, since a reason is found by widening the inputs while the conclusion still follows.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from engine.goals.conclusions import imply
from engine.goals.conditions import any_change
from engine.goals.decorator import propagator
from engine.goals.goal import Steps
from engine.variables.integers import IntVar
from engine.variables.literals import Literal
from engine.variables.signed import at_least, is_creeping, least, witness

Range: TypeAlias = tuple[int, int]
Rule: TypeAlias = Callable[..., Range]

BEYOND = 2**63  # no variable reaches this
ANYTHING = -BEYOND, BEYOND
NOTHING = BEYOND, -BEYOND


@propagator(rewind=False)
def narrowing(rule: Rule, inputs: tuple[IntVar, ...], output: IntVar) -> Steps:
    """The output lies within what the rule gives for the bounds of the inputs."""
    changes = any_change([*inputs, output])
    while True:
        yield changes
        ranges = [(least(x, 1), -least(x, -1)) for x in inputs]
        low, high = rule(*ranges)
        for sign, value in ((1, low), (-1, -high)):
            top = -least(output, -sign)
            if value > top or (
                value > least(output, sign) and not is_creeping(output, sign, value)
            ):
                value = min(value, top + 1)
                reason = partial(widest, rule, inputs, ranges, sign, value)
                yield imply(at_least(output, sign, value), reason)


def widest(
    rule: Rule, inputs: tuple[IntVar, ...], ranges: list[Range], sign: int, value: int
) -> list[Literal]:
    """The bounds that a conclusion needs. Each is tried as declared, and then as just a sign."""
    box = [list(bounds) for bounds in ranges]
    reason = []
    for x, bounds in zip(inputs, box, strict=True):
        for end, side, declared in ((0, 1, x.low), (1, -1, -x.high)):
            actual = side * bounds[end]
            for weaker in (declared, 0, 1, actual):
                if declared <= weaker <= actual:
                    bounds[end] = side * weaker
                    if weaker == actual or sign * rule(*box)[sign < 0] >= value:
                        reason.append(witness(x, side, weaker))
                        break
    return reason


def product_range(x: Range, y: Range) -> Range:
    corners = x[0] * y[0], x[0] * y[1], x[1] * y[0], x[1] * y[1]
    return min(corners), max(corners)


def factor_range(z: Range, y: Range) -> Range:
    """Where x lies if `x * y == z`."""
    if z[0] <= 0 <= z[1] and y[0] <= 0 <= y[1]:
        return ANYTHING
    low, high = NOTHING
    for first, last in ((y[0], min(y[1], -1)), (max(y[0], 1), y[1])):
        if first <= last:
            corners = [(top, bottom) for top in z for bottom in (first, last)]
            start = min(-(-top // bottom) for top, bottom in corners)
            end = max(top // bottom for top, bottom in corners)
            if start <= end:
                low, high = min(low, start), max(high, end)
    return low, high


def raised(base: int, exponent: int) -> int:
    """The power, rounded towards zero, and cut off at `BEYOND`."""
    sign = -1 if base < 0 and exponent & 1 else 1
    if abs(base) <= 1 or exponent <= 0:
        return sign * (exponent == 0 or abs(base) == 1)
    magnitude: int = abs(base) ** min(exponent, 63)
    return sign * min(magnitude, BEYOND)


def power_range(x: Range, y: Range) -> Range:
    """The extremes lie at the ends of the ranges, next to them for the other parity, or near 0."""
    bases = {b for b in (*x, -1, 0, 1) if x[0] <= b <= x[1]}
    exponents = {e for e in (*y, y[0] + 1, y[1] - 1, -1, 0, 1) if y[0] <= e <= y[1]}
    powers = [raised(base, exponent) for base in bases for exponent in exponents]
    return min(powers), max(powers)


def base_range(z: Range, y: Range, x: Range) -> Range:
    """Where x lies if `x ** y == z`."""
    if y[0] < 1:
        return ANYTHING
    outer = root(max(-z[0], z[1]), y[0])
    nearest = max(z[0], -z[1])
    inner = root(nearest - 1, y[1]) + 1 if nearest > 0 else 0  # abs(x) is at least this
    odd = y[0] == y[1] and y[0] & 1
    low = inner if x[0] > -inner or (odd and z[0] >= 0) else -outer
    return low, -inner if x[1] < inner or z[1] < 0 else outer


def root(value: int, degree: int) -> int:
    """The greatest n with `n ** degree <= value`."""
    low, high = 0, 1 << (value.bit_length() // degree + 1)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if raised(middle, degree) <= value else (low, middle)
    return low
