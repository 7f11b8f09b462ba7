"""The bounds of `sign * x`, where the sign is 1 or -1, as calls that compiled goals make in C.

With a sign, one rule serves for both bounds. These are for goals that state all their reasons:
what they read is not added to what the goal has seen.
"""

from __future__ import annotations

from bisect import bisect_left
from typing import Any

import cython

from engine.variables.bounds import Side
from engine.variables.evidence import Evidence
from engine.variables.integers import IntVar
from engine.variables.literals import Literal

if not cython.compiled:
    from engine.kernel.memory import Flag, Int, Long

FREE_STEPS = 32  # on one branch; after these, a bound of a wide domain must take long steps
WIDE = 10_000
LONG_STEP = 8  # a long step takes off at least this part of the domain


def least(x: IntVar, sign: Int) -> Long:
    """The lower bound of `sign * x`."""
    if x._evidence.sandbox is not None:
        return x.min if sign > 0 else -x.max
    if x._evidence.horizon < x._evidence.trail.size:
        return x._lower.peek() if sign > 0 else x._upper.peek()
    return x._lower.value if sign > 0 else x._upper.value


def at_least(x: IntVar, sign: Int, value: Long) -> Literal:
    """The literal `sign * x >= value`."""
    return x.le(value - 1)._negation if sign > 0 else x.le(-value)


def rounded(x: IntVar, sign: Int, value: Long) -> Long:
    """The greatest bound on `sign * x`, up to a value within its range, that has a literal."""
    if x._evidence.sandbox is not None:
        return value
    i: Int = bisect_left(x._cuts, value if sign > 0 else -value)
    if sign > 0:
        return x._cuts[i - 1] + 1 if i else x._low
    return -x._cuts[i] if i < len(x._cuts) else -x._high


def witness(x: IntVar, sign: Int, value: Long) -> Literal:
    """For a reason: the weakest literal that entails `sign * x >= value`, which holds.

    Unlike `at_least` it makes no new literal.
    """
    evidence: Evidence = x._evidence
    side: Side = x._lower if sign > 0 else x._upper
    if value <= side.values[0]:
        return x._registry.literal(x._registry.constant)
    first: Int = side.earliest(value)
    if first == 0 or evidence.sandbox is not None:
        return at_least(x, sign, value)
    if x._meanings.values[first] > value:
        cut: Any = value - 1 if sign > 0 else -value
        if x._holes is not None:
            cut = x._floor(cut)
        code = x._at_most.get(cut)
        if code is None:
            i: Int = bisect_left(x._cuts, cut)
            code = x._at_most[x._cuts[i if sign > 0 else i - 1]]
        weakest: Int = code
        weakest ^= sign > 0
        # One that was made deeper in the search was also bound there.
        if evidence.holds(weakest) and (
            evidence.trail.levels[weakest >> 1] <= evidence.trail.levels[first >> 1]
        ):
            first = weakest
    return x._registry.literal(first)


def is_creeping(x: IntVar, sign: Int, value: Long) -> Flag:
    """Whether `sign * x >= value` is one more short step over a wide domain.

    Each step costs a literal, so a goal that will notice a violation anyway should leave it out.
    """
    side: Side = x._lower if sign > 0 else x._upper
    if side.witnesses.size <= FREE_STEPS or x._evidence.sandbox is not None:
        return False
    half: Long = (-x._upper.value >> 1) - (x._lower.value >> 1)  # the whole could overflow
    return half > WIDE // 2 and (value >> 1) - (side.value >> 1) < half // LONG_STEP
