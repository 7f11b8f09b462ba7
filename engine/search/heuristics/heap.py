"""Variables by activity, the most active first. Recent conflicts count exponentially more.

After Eén and Sörensson, "An Extensible SAT-solver".
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from engine.kernel.memory import (
        Float,
        Floats,
        Int,
        Ints,
        new_floats,
        new_ints,
        release,
        resized_floats,
        resized_ints,
    )


class ActivityHeap:
    def __init__(self) -> None:
        self.activity: Floats = new_floats(0)
        self.slots: Ints = new_ints(0)  # the binary heap, from slot 1
        self.slot_of: Ints = new_ints(0)  # by variable; 0 if it is not in the heap
        self.size: Int = 0
        self.increment: Float = 1.0

    def __dealloc__(self) -> None:
        release(self.activity)
        release(self.slots)
        release(self.slot_of)

    def grow(self, old: Int, new: Int) -> None:
        self.activity = resized_floats(self.activity, old, new)
        self.slots = resized_ints(self.slots, old, new)
        self.slot_of = resized_ints(self.slot_of, old, new)

    def insert(self, variable: Int) -> None:
        if self.slot_of[variable] == 0:
            self.size += 1
            self.rise(variable, self.size)

    def rise(self, variable: Int, slot: Int) -> None:
        slots: Ints = self.slots
        score: Float = self.activity[variable]
        while slot > 1 and self.activity[slots[slot >> 1]] < score:
            slots[slot] = slots[slot >> 1]
            self.slot_of[slots[slot]] = slot
            slot >>= 1
        slots[slot] = variable
        self.slot_of[variable] = slot

    def drop_top(self) -> None:
        """Sink the hole to a leaf, then let the last variable rise from there."""
        slots: Ints = self.slots
        activity: Floats = self.activity
        last: Int = slots[self.size]
        size: Int = self.size - 1
        self.slot_of[slots[1]] = 0
        self.size = size
        if size:
            slot: Int = 1
            while 2 * slot <= size:
                child: Int = 2 * slot
                if child < size:
                    child += activity[slots[child + 1]] > activity[slots[child]]
                slots[slot] = slots[child]
                self.slot_of[slots[slot]] = slot
                slot = child
            self.rise(last, slot)

    def bump(self, variable: Int) -> None:
        self.activity[variable] += self.increment
        if self.slot_of[variable]:
            self.rise(variable, self.slot_of[variable])

    def decay(self, factor: Float, variables: Int) -> None:
        self.increment /= factor
        if self.increment > 1e150:
            for variable in range(variables + 1):
                self.activity[variable] /= self.increment
            self.increment = 1.0
