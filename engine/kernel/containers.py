"""Growing arrays of ints that own their memory."""

from __future__ import annotations

from collections.abc import Iterable

import cython

if not cython.compiled:
    from engine.kernel.memory import (
        Int,
        Ints,
        Long,
        Longs,
        Rows,
        new_ints,
        new_longs,
        new_rows,
        release,
        resize_row,
        resized_ints,
        resized_longs,
        resized_rows,
        row_at,
    )


class Stack:
    """`items[:size]` are in use. Growing moves `items`, so hold it only while nothing is pushed."""

    def __init__(self) -> None:
        self.items: Ints = new_ints(0)
        self.size: Int = 0
        self.capacity: Int = 0

    def __dealloc__(self) -> None:
        release(self.items)

    def push(self, item: Int) -> None:
        if self.size == self.capacity:
            self.reserve(1)
        self.items[self.size] = item
        self.size += 1

    def pop(self) -> Int:
        self.size -= 1
        return self.items[self.size]

    def reserve(self, more: Long) -> None:
        """Make room for `more` items, which start with no particular value."""
        needed: Long = self.size + more
        if needed > self.capacity:
            needed += needed // 2 + 4
            self.items = resized_ints(self.items, needed, needed)
            self.capacity = needed

    def pad(self, size: Int) -> None:
        """Append zeros until there are `size` items."""
        if size > self.size:
            self.reserve(size - self.size)
            for i in range(self.size, size):
                self.items[i] = 0
            self.size = size

    def trim(self) -> None:
        """Give back the memory if most of it is unused."""
        if self.size < self.capacity // 3:
            capacity: Int = self.size + self.size // 2
            self.items = resized_ints(self.items, capacity, capacity)
            self.capacity = capacity

    def fill(self, items: Iterable[int]) -> None:
        self.size = 0
        for item in items:
            self.push(item)

    def as_list(self) -> list[int]:
        return [self.items[i] for i in range(self.size)]


class LongStack:
    """As `Stack`, of 64-bit ints."""

    def __init__(self) -> None:
        self.items: Longs = new_longs(0)
        self.size: Int = 0
        self.capacity: Int = 0

    def __dealloc__(self) -> None:
        release(self.items)

    def push(self, item: Long) -> None:
        if self.size == self.capacity:
            needed: Long = self.size
            needed += needed // 2 + 4
            self.items = resized_longs(self.items, needed, needed)
            self.capacity = needed
        self.items[self.size] = item
        self.size += 1

    def pad(self, size: Int) -> None:
        while self.size < size:
            self.push(0)


class Table:
    """A row of ints for each index below `size`."""

    def __init__(self) -> None:
        self.rows: Rows = new_rows(0)
        self.size: Int = 0

    def __dealloc__(self) -> None:
        for i in range(self.size):
            release(self.rows[i].items)
        release(self.rows)

    def grow(self, size: Int) -> None:
        if size > self.size:
            self.rows = resized_rows(self.rows, self.size, size)
            self.size = size

    def clear(self) -> None:
        for i in range(self.size):
            self.rows[i].size = 0

    def trim(self) -> None:
        """Give back the memory of the rows that are mostly unused."""
        for i in range(self.size):
            if self.rows[i].capacity > 4 * self.rows[i].size + 32:
                resize_row(row_at(self.rows, i), 2 * self.rows[i].size)


class Sorter:
    """Sorts ints by 64-bit keys, smallest first, keeping the order of equal keys."""

    def __init__(self) -> None:
        self.pairs: Longs = new_longs(0)  # key, item, key, item, ... and as much again to merge in
        self.capacity: Int = 0
        self.size: Int = 0

    def __dealloc__(self) -> None:
        release(self.pairs)

    def start(self, count: Int) -> None:
        """Begin a batch of at most `count` items."""
        self.size = 0
        if count > self.capacity:
            words: Long = count
            pairs: Longs = new_longs(8 * words)
            release(self.pairs)
            self.pairs, self.capacity = pairs, 2 * count

    def add(self, key: Long, item: Int) -> None:
        self.pairs[2 * self.size] = key
        self.pairs[2 * self.size + 1] = item
        self.size += 1

    def sort_into(self, items: Ints, offset: Int) -> None:
        """Write the batch from `items[offset]` on: a merge sort over runs sorted by insertion."""
        pairs: Longs = self.pairs
        end: Int = 2 * self.size
        width: Int = 32
        for i in range(2, end, 2):
            key, item = pairs[i], pairs[i + 1]
            j: Int = i
            while j & (width - 1) and pairs[j - 2] > key:
                pairs[j], pairs[j + 1] = pairs[j - 2], pairs[j - 1]
                j -= 2
            pairs[j], pairs[j + 1] = key, item
        source: Int = 0
        while width < end:
            start: Int = 0
            while start < end:
                middle: Int = min(start + width, end)
                stop: Int = min(middle + width, end)
                self.merge(source + start, source + middle, source + stop, end - source + start)
                start = stop
            source = end - source
            width *= 2
        for i in range(self.size):
            items[offset + i] = pairs[source + 2 * i + 1]

    def merge(self, left: Int, middle: Int, stop: Int, target: Int) -> None:
        pairs: Longs = self.pairs
        right: Int = middle
        while left < middle and right < stop:  # no branch inside: it could not be predicted
            from_right: Int = pairs[right] < pairs[left]
            least: Int = left + from_right * (right - left)
            pairs[target], pairs[target + 1] = pairs[least], pairs[least + 1]
            left += 2 - 2 * from_right
            right += 2 * from_right
            target += 2
        if left == middle:
            left, middle = right, stop
        for i in range(middle - left):
            pairs[target + i] = pairs[left + i]
