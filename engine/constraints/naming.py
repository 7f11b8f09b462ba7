"""Propagators that go by the name of the constraint that the user posted.

Traces, `why`, `suspended` and errors show the name of a goal's function. One rule often serves
several constraints, so each of them gets a propagator of its own around that rule.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable

from engine import Goal, propagator
from engine.lowlevel import Steps


class SharedPropagator:
    def __init__(self, rule: Callable[..., Steps], rewind: bool, costly: bool) -> None:
        self.rule, self.rewind, self.costly = rule, rewind, costly
        self.named = functools.cache(self.make)

    def make(self, name: str, /, **options: Hashable) -> Callable[..., Goal]:
        """The rule is given the options as keywords, and a goal's `repr` leaves them out."""

        @functools.wraps(self.rule)
        def start(*args: object, **kwargs: object) -> Steps:
            return self.rule(*args, **kwargs, **options)

        start.__name__ = name
        return propagator(rewind=self.rewind, costly=self.costly)(start)


def shared_propagator(
    *, rewind: bool = True, costly: bool = False
) -> Callable[[Callable[..., Steps]], SharedPropagator]:
    """As `@propagator`, but a goal is made by `rule.named("at_most")(arguments)`."""
    return functools.partial(SharedPropagator, rewind=rewind, costly=costly)
