"""A goal that narrows a variable by a rule of interval arithmetic.

A rule takes an interval for each input and gives one that holds every possible output. It must be
right for any intervals, since a reason is found by widening the inputs as far as they can go.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from engine.constraints.naming import shared_propagator
from engine.goals.conclusions import imply
from engine.goals.conditions import any_change
from engine.goals.goal import Steps
from engine.modelling.intervals import Interval
from engine.variables.integers import IntVar
from engine.variables.literals import Literal
from engine.variables.signed import at_least, is_creeping, least, witness

Rule: TypeAlias = Callable[..., Interval]


@shared_propagator(rewind=False)
def interval_bounds(inputs: tuple[IntVar, ...], output: IntVar, *, rule: Rule) -> Steps:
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
    rule: Rule, inputs: tuple[IntVar, ...], ranges: list[Interval], sign: int, value: int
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
