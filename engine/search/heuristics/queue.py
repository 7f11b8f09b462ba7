"""Variables by their latest conflict: a linked list in which a bump moves one to the front.

Every variable ahead of `cursor` is bound. After Biere and Fröhlich, "Evaluating CDCL Variable
Scoring Schemes".
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from engine.kernel.memory import (
        Int,
        Ints,
        Long,
        Longs,
        new_ints,
        new_longs,
        release,
        resized_ints,
        resized_longs,
    )


class RecencyQueue:
    def __init__(self) -> None:
        self.older: Ints = new_ints(0)
        self.newer: Ints = new_ints(0)
        self.stamps: Longs = new_longs(0)  # rising towards the front; 0 stands for "no variable"
        self.clock: Long = 0
        self.front: Int = 0
        self.cursor: Int = 0

    def __dealloc__(self) -> None:
        release(self.older)
        release(self.newer)
        release(self.stamps)

    def grow(self, old: Int, new: Int) -> None:
        self.older = resized_ints(self.older, old, new)
        self.newer = resized_ints(self.newer, old, new)
        self.stamps = resized_longs(self.stamps, old, new)

    def enqueue(self, variable: Int) -> None:
        self.older[variable] = self.front
        self.newer[self.front] = variable
        self.front = variable
        self.clock += 1
        self.stamps[variable] = self.clock

    def bump(self, variable: Int) -> None:
        """Move a bound variable to the front."""
        if variable != self.front:
            self.newer[self.older[variable]] = self.newer[variable]
            self.older[self.newer[variable]] = self.older[variable]
            self.enqueue(variable)
