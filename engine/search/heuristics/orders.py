"""Orders of decision that a user asks for, in place of the tuned heuristics."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import cython

from engine.kernel.containers import Stack
from engine.kernel.history import Reversible
from engine.search.heuristics.values import Values
from engine.variables.literals import Registry, Variable

if not cython.compiled:
    from engine.kernel.memory import Int


class Order(Reversible):
    def __init__(self, values: Values) -> None:
        self.values = values
        self.registry = values.registry
        self.trail = values.trail
        self.alternatives = Stack()
        self.cursor: Int = 0  # in an order that scans: all before this are bound on this branch

    def next_variable(self) -> Any:
        """An unbound variable (of a Boolean, its code), or None to leave the rest to the search."""
        raise NotImplementedError

    def next_literal(self) -> Int:
        """The first remaining value of the next variable, or 0."""
        item = self.next_variable()
        if item is None:
            return 0
        self.alternatives.size = 0
        self.values.push_alternatives(item, self.alternatives)
        i: Int = 0
        while self.trail.values[self.alternatives.items[i]]:
            i += 1
        return self.alternatives.items[i]

    def advance(self, cursor: Int) -> None:
        """Move the cursor until the next backjump. Not at level 0, which a rebuild can unbind."""
        if self.trail.level and cursor != self.cursor:
            self.registry.kernel.history.remember(self, self.cursor)
            self.cursor = cursor

    def revert(self, note: Int) -> None:
        self.cursor = note


class StaticOrder(Order):
    """The first unbound variable of a list."""

    def __init__(self, values: Values, variables: list[Any]) -> None:
        Order.__init__(self, values)
        self.variables = variables

    def next_variable(self) -> Any:
        i: Int = self.cursor
        while i < len(self.variables) and self.values.is_bound(self.variables[i]):
            i += 1
        self.advance(i)
        return self.variables[i] if i < len(self.variables) else None


class SmallestDomain(StaticOrder):
    """The variable with the fewest values left; of several, the first."""

    def next_variable(self) -> Any:
        best = StaticOrder.next_variable(self)
        if best is None:
            return None
        self.registry.kernel.next_poll = 0  # the scan may be long
        fewest = self.values.remaining(best)
        i: Int = self.cursor
        while i < len(self.variables) and fewest > 2:
            item = self.variables[i]
            if not self.values.is_bound(item):
                count = self.values.remaining(item)
                if count < fewest:
                    best, fewest = item, count
            i += 1
        return best


class ChosenOrder(Order):
    """Whatever a user's function returns: a literal, a variable, or None."""

    def __init__(self, values: Values, choose: Callable[[], Any]) -> None:
        Order.__init__(self, values)
        self.choose = choose

    def next_variable(self) -> Any:
        self.registry.kernel.next_poll = 0  # user code may be slow
        chosen = self.choose()
        if chosen is None:
            return None
        item = self.registry.plain(self.registry.own(chosen))
        if self.values.is_bound(item):
            raise ValueError(f"the order chose {chosen!r}, which is bound already")
        return item


class Leftovers(Order):
    """Whatever is still unbound: auxiliary variables, and those made during the search."""

    def next_variable(self) -> Any:
        i: Int = max(self.cursor, 1)
        while i <= self.trail.variables and self.trail.values[2 * i]:
            i += 1
        self.advance(i)
        code: Int = 2 * i if i <= self.trail.variables else 0
        if code == 0 and self.registry.kernel.extension is not None:
            code = self.registry.kernel.extension.branch()
        if code == 0:
            return None
        owner: Variable | None = self.registry.owner(code)
        return code if owner is None or self.values.is_bound(owner) else owner


def order_for(registry: Registry, order: Any, values: Any = "input") -> Order | None:
    """What the options `order` and `values` of a strategy stand for."""
    chosen = Values(registry, values)
    if callable(order):
        return ChosenOrder(chosen, order)
    if not isinstance(order, str):
        return StaticOrder(chosen, registry.variables(order, "an order"))
    if order == "smallest_domain":
        return SmallestDomain(chosen, registry.visible())
    return StaticOrder(chosen, registry.visible()) if order == "input" else None
