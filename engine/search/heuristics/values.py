"""The ways to go on from an unbound variable, in the order in which they are tried.

A variable is a `Variable`, or just the code of a Boolean. Its alternatives are literals of which
exactly one must be true. An integer has two, "this value" and "another", so the size of its domain
costs nothing, and propagation sees each value go.
"""

from __future__ import annotations

from typing import Any

import cython

from engine.kernel.containers import Stack
from engine.variables.finite import FiniteVar
from engine.variables.integers import IntVar
from engine.variables.literals import Registry, Variable
from engine.variables.views import View

if not cython.compiled:
    from engine.kernel.memory import Flag, Int


class Values:
    """What the `values` option of a strategy stands for."""

    def __init__(self, registry: Registry, option: Any) -> None:
        self.registry = registry
        self.trail = registry.kernel.trail
        self.reverse: Flag = option == "reversed"
        self.prefer: Any = option if callable(option) else None

    def is_bound(self, item: Any) -> Flag:
        if isinstance(item, Variable):
            variable: Variable = item
            return variable._bound_at() >= 0
        code: Int = item
        return self.trail.values[code] != 0

    def push_alternatives(self, item: Any, literals: Stack) -> None:
        """This may make literals, so propagate before deciding on one."""
        if isinstance(item, FiniteVar):
            self.push_values(item, literals)
            return
        first: Int = self.first_integer(item) if isinstance(item, IntVar) else self.first(item)
        literals.push(first)
        literals.push(first ^ 1)

    def first(self, code: Int) -> Int:
        if self.prefer is not None:
            for value in self.preferred(self.registry.literal(code)):
                if value in (True, False):
                    return code if value else code ^ 1
        return code ^ self.reverse

    def first_integer(self, variable: IntVar) -> Int:
        low, high = variable.min, variable.max
        if self.prefer is not None:
            for value in self.preferred(variable):
                if low <= value <= high:
                    code: Int = variable.eq(value)._code
                    if self.trail.values[code] == 0:
                        return code
        return (variable.ge(high) if self.reverse else variable.le(low))._code

    def push_values(self, variable: FiniteVar, literals: Stack) -> None:
        if self.prefer is not None:
            known = [value for value in self.preferred(variable) if value in variable._index]
            for value in dict.fromkeys([*known, *variable._values]):
                literals.push(variable.eq(value)._code)
            return
        for i in range(variable._size):
            literals.push(variable._first + 2 * (variable._size - 1 - i if self.reverse else i))

    def preferred(self, variable: Variable) -> Any:
        self.registry.kernel.next_poll = 0  # user code may be slow
        values = self.prefer(variable)
        if isinstance(values, str) or not hasattr(values, "__iter__"):
            raise TypeError(f"`values` must return a list for {variable!r}, not {values!r:.80}")
        return values

    def remaining(self, item: Any) -> Any:
        """How many values an unbound variable has left."""
        if isinstance(item, IntVar):
            return View(item).size()
        if not isinstance(item, FiniteVar):
            return 2
        variable: FiniteVar = item
        count: Int = 0
        for i in range(variable._size):
            count += self.trail.values[variable._first + 2 * i] == 0
        return count
