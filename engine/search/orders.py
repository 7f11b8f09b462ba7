"""Orders of decision that a user asks for, in place of the tuned heuristics."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import cython

from engine.kernel.containers import Stack
from engine.propagators.variables import Registry, Variable

if not cython.compiled:
    from engine.kernel.memory import Int


class Order:
    def next_literal(self) -> Int:
        """An unbound literal to decide on, or 0 to leave the rest to the search."""
        raise NotImplementedError


class StaticOrder(Order):
    """The first unbound variable of a list, with its first remaining value."""

    def __init__(self, registry: Registry, variables: list[Any]) -> None:
        self.trail = registry.kernel.trail
        self.variables = variables  # a Boolean may be just its code
        self.cursors = Stack()  # by level: every variable before this was bound there

    def next_literal(self) -> Int:
        level: Int = self.trail.level
        self.cursors.size = min(self.cursors.size, level)
        start: Int = self.cursors.items[self.cursors.size - 1] if self.cursors.size else 0
        self.cursors.pad(level + 1)
        for i in range(start, len(self.variables)):
            item = self.variables[i]
            literal: Int = 0
            if isinstance(item, Variable):
                variable: Variable = item
                literal = variable._choice()
            elif not self.trail.values[item]:
                literal = item
            if literal:
                self.cursors.items[level] = i
                return literal
        self.cursors.items[level] = len(self.variables)
        return 0


class ChosenOrder(Order):
    """Whatever a user's function returns: a literal, a variable, or None."""

    def __init__(self, registry: Registry, choose: Callable[[], Any]) -> None:
        self.registry = registry
        self.choose = choose

    def next_literal(self) -> Int:
        chosen = self.choose()
        if chosen is None:
            return 0
        literal: Int = self.registry.own(chosen)._choice()
        if literal == 0:
            raise ValueError(f"the order chose {chosen!r}, which is bound already")
        return literal


def order_for(registry: Registry, order: Any) -> Order | None:
    """What the `order` option of a strategy stands for."""
    if callable(order):
        return ChosenOrder(registry, order)
    if isinstance(order, str):
        return StaticOrder(registry, registry.visible()) if order == "input" else None
    return StaticOrder(registry, registry.variables(order, "an order"))
