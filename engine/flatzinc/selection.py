"""Choosing the variable to branch on, which takes a pass over them all for each decision."""

from __future__ import annotations

from typing import Any

import cython

from engine.kernel.containers import Stack
from engine.variables.integers import MAX_INT

if not cython.compiled:
    from engine.kernel.memory import Bytes, Int, Long
    from engine.lowlevel import View

LOWEST = 1 - MAX_INT  # so that a width fits in 64 bits


class Candidates:
    """Integers, each with the literals for all its values, or with none if those are too many."""

    def __init__(self, variables: list[Any], equalities: list[Any]) -> None:
        self.variables = variables
        self.views = [View(x) for x in variables]
        self.codes, self.starts = Stack(), Stack()
        self.starts.push(0)
        for literals in equalities:
            for literal in literals:
                self.codes.push(literal._code)
            self.starts.push(self.codes.size)

    def size(self, i: Int) -> Long:
        """One less than the number of values that are left."""
        x: View = self.views[i]
        if self.starts.items[i] == self.starts.items[i + 1]:
            return x.upper() - max(x.lower(), LOWEST)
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
            x: View = self.views[i]
            if not x.is_fixed():
                side: View = x if sign > 0 else x.negated()
                key: Long = sign * self.size(i) if by_size else side.lower()
                if chosen < 0 or key < lowest:
                    chosen, lowest = i, key
        return self.variables[chosen]
