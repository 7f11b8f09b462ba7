"""An order of indexes by keys that change little from one wake-up to the next."""

from __future__ import annotations

import cython

if not cython.compiled:
    from engine.lowlevel import Flag, Int, Ints, Long, Longs, new_ints, new_longs, release

FEW_MOVES = 16  # for each item: an order that needs more is far from sorted


class Ordering:
    """Write `keys`, and `sort` lists their indexes in `items`, the least key first.

    It starts from the last order, which is only a guess, so a backjump has nothing to restore.
    """

    def __init__(self, size: Int) -> None:
        self.size = size
        self.keys: Longs = new_longs(size)
        self.items: Ints = new_ints(size)
        for i in range(size):
            self.items[i] = i

    def __dealloc__(self) -> None:
        release(self.keys)
        release(self.items)

    def sort(self) -> None:
        """By insertion, or if that takes long, by Shell's method."""
        moves: Long = self.size
        if not self.insert(1, moves * FEW_MOVES):
            gap: Int = self.size
            while gap > 1:
                gap = gap // 3 | 1
                self.insert(gap, moves * moves)

    def insert(self, gap: Int, moves: Long) -> Flag:
        """Sort the items that are a gap apart. False if it gave up after so many moves."""
        for k in range(gap, self.size):
            item: Int = self.items[k]
            key: Long = self.keys[item]
            place: Int = k
            while place >= gap and self.keys[self.items[place - gap]] > key:
                self.items[place] = self.items[place - gap]
                place -= gap
                moves -= 1
            self.items[place] = item
            if moves < 0:
                return False
        return True

    def key_at(self, place: Int) -> Long:
        return self.keys[self.items[place]]
