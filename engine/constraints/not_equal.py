"""A sum of views is not a value: once one term is left, it loses the value that would be it."""

from __future__ import annotations

import cython

from engine import fail, propagator
from engine.lowlevel import Steps

if not cython.compiled:
    from engine.lowlevel import Flag, Int, Long, Premises, View, Watch, remove, set_max, watch


@propagator(rewind=False)
def linear_not_equal(terms: tuple[View, ...], value: Long, condition: View | None) -> Steps:
    """Where the condition is 1, the sum is not the value. Any part of it fits in 64 bits."""
    changes: Watch = watch(() if condition is None else (condition,), terms)
    term: View
    while True:
        yield changes
        if condition is not None and condition.upper() == 0:
            changes.sleep()
            continue
        enforced: Flag = condition is None or condition.lower() == 1
        free: View | None = None
        unfixed: Int = not enforced  # the condition counts as one more term
        rest: Long = value
        for term in terms:
            if term.is_fixed():
                rest -= term.lower()
            else:
                free, unfixed = term, unfixed + 1
                if unfixed > 1:
                    break
        if unfixed > 1:
            continue
        changes.sleep()
        if rest != 0 if free is None else not free.contains(rest):
            continue
        because: Premises = Premises()
        for term in terms:
            if term is not free:
                because.holds(term.eq(term.lower()))
        if condition is not None and not enforced:
            yield set_max(condition, 0, because)
            continue
        if condition is not None:
            because.at_least(condition, 1)
        yield fail(because) if free is None else remove(free, rest, because)
