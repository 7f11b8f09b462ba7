"""The bounds of `sign * x`, where the sign is 1 or -1, as calls that compiled goals make in C.

With a sign, one rule serves for both bounds. These are for goals that state all their reasons:
what they read is not added to what the goal has seen.
"""

from __future__ import annotations

import cython

from engine.variables.integers import IntVar
from engine.variables.literals import Literal
from engine.variables.views import View, weakest

if not cython.compiled:
    from engine.kernel.memory import Flag, Int, Long

FREE_STEPS = 32  # on one branch; after these, a bound of a wide domain must take long steps
WIDE = 10_000
LONG_STEP = 8  # a long step takes off at least this part of the domain


def least(x: IntVar, sign: Int) -> Long:
    return x.min if sign > 0 else -x.max


def at_least(x: IntVar, sign: Int, value: Long) -> Literal:
    return x.ge(value) if sign > 0 else x.le(-value)


def rounded(x: IntVar, sign: Int, value: Long) -> Long:
    return (View(x) * sign).rounded(value)


def witness(x: IntVar, sign: Int, value: Long) -> Literal:
    return weakest(View(x) * sign, value)


def is_creeping(x: IntVar, sign: Int, value: Long) -> Flag:
    return x._evidence.sandbox is None and x._store.is_creeping(2 * x._slot + (sign < 0), value)
