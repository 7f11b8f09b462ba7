"""A goal that narrows a variable by a rule of interval arithmetic.

A rule takes an interval for each input and gives one that holds every possible output. It must be
right for any intervals, since a reason is found by widening the inputs as far as they can go.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from engine.constraints.intervals import Interval
from engine.constraints.naming import shared_propagator
from engine.lowlevel import Explainer, Premises, Steps, View, set_max, set_min, watch

Rule: TypeAlias = Callable[..., Interval]

LOWER, UPPER = 0, 1  # the ends of an interval, which are the tags of conclusions


@shared_propagator(rewind=False)
def interval_bounds(inputs: tuple[View, ...], output: View, *, rule: Rule) -> Steps:
    """The output lies within what the rule gives for the bounds of the inputs."""
    changes = watch([side for x in inputs for side in (x, -x)])
    widest = Widest(rule, inputs)
    while True:
        yield changes
        low, high = rule(*[(x.lower(), x.upper()) for x in inputs])
        if low > output.lower():
            yield set_min(output, min(low, output.high + 1), widest, LOWER)
        if high < output.upper():
            yield set_max(output, max(high, output.low - 1), widest, UPPER)


class Widest(Explainer):
    """The bounds that a conclusion needs. Each is tried as declared, and then as just a sign."""

    def __init__(self, rule: Rule, inputs: tuple[View, ...]) -> None:
        self.rule, self.inputs = rule, inputs

    def explain(self, because: Premises, tag: int, value: int) -> None:
        box = [[x.lower(), x.upper()] for x in self.inputs]
        for x, bounds in zip(self.inputs, box, strict=True):
            for end, side in enumerate((x, -x)):
                actual = side.lower()
                for weaker in (side.low, 0, 1, actual):
                    if side.low <= weaker <= actual:
                        bounds[end] = weaker if end == LOWER else -weaker
                        if weaker == actual or self.follows(box, tag, value):
                            because.at_least(side, weaker)
                            break

    def follows(self, box: list[list[int]], end: int, value: int) -> bool:
        low, high = self.rule(*box)
        return low >= value if end == LOWER else high <= value
