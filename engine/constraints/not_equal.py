"""A sum of views is not a value: once one term is left, it loses the value that would be it."""

from __future__ import annotations

from typing import Any

import cython

from engine import fail, propagator
from engine.lowlevel import Steps

if not cython.compiled:
    from engine.lowlevel import Premises, View, Watch, remove, set_max, watch


@propagator(rewind=False)
def linear_not_equal(
    terms: tuple[tuple[int, View], ...], value: Any, condition: View | None
) -> Steps:
    """Where the condition is 1, the sum of `a * x` over the pairs `(a, x)` is not the value."""
    changes: Watch = watch([] if condition is None else [condition], [term[1] for term in terms])
    because: Premises = Premises()
    x: View
    while True:
        yield changes
        if condition is not None and condition.upper() == 0:
            changes.sleep()
            continue
        enforced = condition is None or condition.lower() == 1
        free: View | None = None
        rest, weight = value, 0
        for a, x in terms:
            if x.is_fixed():
                rest -= a * x.lower()
            elif free is None and enforced:
                free, weight = x, a
            else:
                break
        else:
            changes.sleep()
            if rest if free is None else rest % weight:
                continue
            if free is not None and not free.lower() <= rest // weight <= free.upper():
                continue
            for _, x in terms:
                if x is not free:
                    because.holds(x.eq(x.lower()))
            if condition is not None and not enforced:
                yield set_max(condition, 0, because)
                continue
            if condition is not None:
                because.at_least(condition, 1)
            yield fail(because) if free is None else remove(free, rest // weight, because)
