"""Raw memory for the hot modules, as the interpreter sees it.

This file is never compiled. `memory.pxd` gives the same names to C types and inline functions, so
one annotated source runs either way. Compiled, nothing here checks an index: whatever comes from
a user is validated before it gets this far.
"""

from threading import get_ident
from typing import Any, TypeAlias

Int: TypeAlias = int  # 32 bits
Long: TypeAlias = int  # 64 bits
Float: TypeAlias = float
Flag: TypeAlias = bool
Thread: TypeAlias = int  # never 0
Bytes: TypeAlias = list[int]  # signed
Ints: TypeAlias = list[int]
Longs: TypeAlias = list[int]
Floats: TypeAlias = list[float]


class Row:
    """A growing array of ints with no object header: one line of a `Table`."""

    __slots__ = ("capacity", "items", "size")

    def __init__(self) -> None:
        self.items: Ints = []
        self.size = 0
        self.capacity = 0


Rows: TypeAlias = list[Row]


def _new(size: Long) -> list[Any]:
    return [0] * size


def _resized(array: list[Any], old: Long, new: Long) -> list[Any]:
    """The array with room for `new` items. Compiled, only those past `old` are sure to be zero."""
    del array[new:]
    array.extend([0] * (new - len(array)))
    return array


new_bytes = new_ints = new_longs = new_floats = _new
resized_bytes = resized_ints = resized_longs = resized_floats = _resized


def new_rows(size: Long) -> Rows:
    return [Row() for _ in range(size)]


def resized_rows(array: Rows, old: Long, new: Long) -> Rows:
    array.extend(new_rows(new - len(array)))
    return array


this_thread = get_ident


def release(array: Any) -> None:
    """Free an array."""


def row_at(rows: Rows, index: Int) -> Row:
    return rows[index]


def resize_row(row: Row, capacity: Long) -> None:
    row.items = _resized(row.items, capacity, capacity)
    row.capacity = capacity


def append_one(row: Row, item: Int) -> None:
    if row.size == row.capacity:
        resize_row(row, 2 * row.size + 2)
    row.items[row.size] = item
    row.size += 1


def append_pair(row: Row, first: Int, second: Int) -> None:
    append_one(row, first)
    append_one(row, second)


def prefetch(array: Ints, index: Int) -> None:
    """Hint that an item will be read soon."""


prefetch_byte = prefetch


def prefetch_row(rows: Rows, index: Int) -> None:
    """The same, for a row's size and address."""


def prefetch_frame(frames: list[Any], index: Int, with_locals: Flag) -> None:
    """Hint that a generator will be resumed soon. Finding its locals means waiting for it."""


def untrack(frame: object) -> None:
    """Hide from the garbage collector a generator that is part of no cycle."""
