"""The part of the trail that undoes what is not a binding: cells, waits and bounds."""

from __future__ import annotations

import cython

from engine.kernel.containers import Stack
from engine.kernel.trail import Trail

if not cython.compiled:
    from engine.kernel.memory import Int


class Reversible:
    """Something that notes each of its changes in the history, and takes them back on request."""

    def revert(self, note: Int) -> None:
        """Take back the latest change that still stands."""
        raise NotImplementedError


class History:
    def __init__(self, trail: Trail) -> None:
        self.trail = trail
        self.changed: list[Reversible] = []  # it is overwritten and never shrinks
        self.notes = Stack()  # a level and a note for each change

    def remember(self, changed: Reversible, note: Int) -> None:
        """Note a change. One made at level 0 is for good."""
        if self.trail.level:
            if self.notes.size + 2 > self.notes.capacity:
                self.notes.reserve(2)
            if self.notes.size >> 1 == len(self.changed):
                self.changed.append(changed)
            else:
                self.changed[self.notes.size >> 1] = changed
            self.notes.items[self.notes.size] = self.trail.level
            self.notes.items[self.notes.size + 1] = note
            self.notes.size += 2

    def undo(self, level: Int) -> None:
        while self.notes.size and self.notes.items[self.notes.size - 2] > level:
            self.notes.size -= 2
            changed: Reversible = self.changed[self.notes.size >> 1]
            changed.revert(self.notes.items[self.notes.size + 1])

    def forget(self) -> list[Reversible]:
        """Drop every change without taking it back, and list what had changed."""
        changed = self.changed[: self.notes.size >> 1]
        self.changed, self.notes.size = [], 0
        return changed
