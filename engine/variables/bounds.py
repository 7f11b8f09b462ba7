"""The bounds of integers, and what their literals say about them.

An integer x has two sides, each a lower bound: one of x and one of -x. So a side only ever rises,
and one piece of code serves both.
"""

from __future__ import annotations

import cython

from engine.kernel.containers import Stack
from engine.kernel.history import Reversible
from engine.variables.evidence import Evidence

if not cython.compiled:
    from engine.kernel.memory import Int, Long, Longs, new_longs, release, resized_longs

NO_BOUND = -(2**62) - 1  # below every side


class Side(Reversible):
    """The values that one bound has had on this branch, each with the literal that says so."""

    def __init__(self, declared: Long, evidence: Evidence) -> None:
        self.evidence = evidence
        self.room: Int = 2
        self.values: Longs = new_longs(self.room)
        self.witnesses = Stack()
        self.witnesses.push(0)
        self.values[0] = declared
        self.value: Long = declared

    def __dealloc__(self) -> None:
        release(self.values)

    def tighten(self, value: Long, witness: Int) -> None:
        if self.witnesses.size == self.room:
            self.values = resized_longs(self.values, self.room, 2 * self.room)
            self.room *= 2
        self.values[self.witnesses.size] = value
        self.witnesses.push(witness)
        self.value = value
        self.evidence.history.remember(self, 0)

    def revert(self, note: Int) -> None:
        self.witnesses.size -= 1
        self.value = self.values[self.witnesses.size - 1]

    def visible(self) -> Int:
        """The index of the entry that stood at the horizon."""
        i: Int = self.witnesses.size - 1
        while i and (
            self.evidence.trail.positions[self.witnesses.items[i] >> 1] >= self.evidence.horizon
        ):
            i -= 1
        return i

    def peek(self) -> Long:
        return self.values[self.visible()]

    def read(self) -> Long:
        """As `peek`, but the running goal has now seen it."""
        i: Int = self.visible()
        if i:
            self.evidence.see(self.witnesses.items[i])
        return self.values[i]

    def earliest(self, value: Long) -> Int:
        """The literal that first took the bound to a value above the declared one, or 0."""
        i: Int = self.visible()
        if self.values[i] < value:
            return 0
        while i and self.values[i - 1] >= value:
            i -= 1
        return self.witnesses.items[i]

    def link(self, chain: Int) -> Int:
        i: Int = self.visible()
        return self.evidence.link(self.witnesses.items[i], chain) if i else chain

    def position(self) -> Int:
        witness: Int = self.witnesses.items[self.witnesses.size - 1]
        return self.evidence.trail.positions[witness >> 1] if witness else 0


class Meanings:
    """By literal, for all of an engine's integers: the value that it gives a side when true.

    `x <= c` bounds -x and its negation bounds x. `x = c` and its negation have `NO_BOUND`.
    """

    def __init__(self) -> None:
        self.values: Longs = new_longs(0)
        self.room: Int = 0

    def __dealloc__(self) -> None:
        release(self.values)

    def enter(self, code: Int, upper: Long, lower: Long) -> None:
        if code >= self.room:
            room: Int = 2 * (code // 2 + code // 4 + 8)
            self.values = resized_longs(self.values, self.room, room)
            self.room = room
        self.values[code], self.values[code + 1] = upper, lower
