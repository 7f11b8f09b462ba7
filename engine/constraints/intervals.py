"""Interval arithmetic in Python's integers. Each rule gives an interval that holds every result.

An end may be infinite, as in FlatZinc, except in the rules for factors, powers and bases.
"""

from __future__ import annotations

import math
from typing import TypeAlias

from engine import IntVar
from engine.lowlevel import View

Interval: TypeAlias = tuple[int, int]

BEYOND = 2**63  # no variable reaches this
ANYTHING = -BEYOND, BEYOND
NOTHING = BEYOND, -BEYOND


def declared(x: IntVar | View) -> Interval:
    return x.low, x.high


def magnitude(x: Interval) -> int:
    return max(-x[0], x[1])


def absolute_range(x: Interval) -> Interval:
    return max(0, x[0], -x[1]), magnitude(x)


def quotient_range(x: Interval, y: Interval) -> Interval:
    """Whichever way it is rounded."""
    most = magnitude(x)
    if most < math.inf:
        most = -(-most // max(1, y[0], -y[1]))
    return 0 if x[0] >= 0 and y[0] >= 0 else -most, most


def remainder_range(x: Interval, y: Interval) -> Interval:
    """Whichever way the quotient is rounded."""
    most = max(0, magnitude(y) - 1)
    return 0 if x[0] >= 0 and y[0] >= 0 else -most, most


def product_range(x: Interval, y: Interval) -> Interval:
    (a, b), (c, d) = x, y  # zero times infinity is zero here
    corners = a and c and a * c, a and d and a * d, b and c and b * c, b and d and b * d
    return min(corners), max(corners)


def factor_range(z: Interval, y: Interval) -> Interval:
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
    size: int = abs(base) ** min(exponent, 63)
    return sign * min(size, BEYOND)


def power_range(x: Interval, y: Interval) -> Interval:
    """The extremes lie at the ends of the ranges, next to them for the other parity, or near 0."""
    bases = {b for b in (*x, -1, 0, 1) if x[0] <= b <= x[1]}
    exponents = {e for e in (*y, y[0] + 1, y[1] - 1, -1, 0, 1) if y[0] <= e <= y[1]}
    powers = [raised(base, exponent) for base in bases for exponent in exponents]
    return min(powers), max(powers)


def base_range(z: Interval, y: Interval, x: Interval) -> Interval:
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
