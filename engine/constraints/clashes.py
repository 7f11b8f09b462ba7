"""All-different over wide domains, where a value has a literal only once it has been taken."""

from __future__ import annotations

from typing import Any

import cython

from engine.goals.conclusions import imply
from engine.goals.conditions import each_bound
from engine.goals.decorator import propagator
from engine.goals.goal import Steps
from engine.variables.integers import IntVar

if not cython.compiled:
    from engine.kernel.memory import Long
    from engine.variables.signed import least


@propagator(rewind=False)
def distinct_values(integers: Any) -> Steps:
    """A value that one integer takes is lost to the others."""
    fixed = each_bound(integers)
    y: IntVar
    while True:
        x: IntVar = yield fixed
        value: Long = least(x, 1)
        reason = [x.eq(value)]
        for y in integers:
            if y is not x and least(y, 1) <= value <= -least(y, -1):
                yield imply(y.eq(value)._negation, reason)


@propagator(rewind=False)
def sparse_values(integers: Any) -> Steps:
    """An integer that lands on a taken value must pass the whole run of them.

    Where values abound, this makes a few literals for each integer, and not one for each pair.
    """
    fixed = each_bound(integers)
    takers: dict[Any, Any] = {}  # not undone: an entry counts while its integer has that value
    while True:
        x = yield fixed
        value = free = x.value
        reason = [x.ge(value)]
        while free in takers and takers[free] is not x and takers[free].value == free:
            reason += [takers[free].ge(free), takers[free].le(free)]
            free += 1
        if free == value:
            takers[value] = x
        else:
            yield imply(x.ge(free), reason)
