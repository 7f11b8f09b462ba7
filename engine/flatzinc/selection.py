"""Choosing the variable to branch on, which takes a pass over them all for each decision."""

from __future__ import annotations

from typing import Any

import cython

from engine.kernel.containers import Stack
from engine.variables.integers import MAX_INT, IntVar

if not cython.compiled:
    from engine.kernel.memory import Bytes, Int, Long
    from engine.variables.signed import least

LOWEST = 1 - MAX_INT  # so that a width fits in 64 bits


class Candidates:
    """Integers, each with the literals for all its values, or with none if those are too many."""

    def __init__(self, variables: list[Any], equalities: list[Any]) -> None:
        self.variables = variables
        self.codes, self.starts = Stack(), Stack()
        self.starts.push(0)
        for literals in equalities:
            for literal in literals:
                self.codes.push(literal._code)
            self.starts.push(self.codes.size)

    def size(self, i: Int) -> Long:
        """One less than the number of values that are left."""
        x: IntVar = self.variables[i]
        if self.starts.items[i] == self.starts.items[i + 1]:
            return -least(x, -1) - max(least(x, 1), LOWEST)
        truths: Bytes = x._evidence.trail.values
        count: Long = -1
        for k in range(self.starts.items[i], self.starts.items[i + 1]):
            count += truths[self.codes.items[k]] >= 0
        return count

    def best(self, start: Int, by_size: Int, sign: Int) -> Any:
        """The first unbound one, from an unbound start, with the least signed size or bound."""
        chosen: Int = -1
        lowest: Long = 0
        for i in range(start, len(self.variables)):
            x: IntVar = self.variables[i]
            if least(x, 1) != -least(x, -1):
                key: Long = sign * self.size(i) if by_size else least(x, sign)
                if chosen < 0 or key < lowest:
                    chosen, lowest = i, key
        return self.variables[chosen]
