"""Constant sets of integers, which are FlatZinc's domains too."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any


class IntSet:
    """A constant set, as sorted and separate `(first, last)` pairs. The ends may be infinite."""

    __slots__ = ("size", "spans")

    def __init__(self, spans: Iterable[tuple[Any, Any]]) -> None:
        self.spans: list[tuple[Any, Any]] = []
        for first, last in sorted(spans):
            if first > last:
                continue
            if self.spans and first <= self.spans[-1][1] + 1:
                first, last = self.spans[-1][0], max(last, self.spans.pop()[1])
            self.spans.append((first, last))
        self.size: int = sum([last - first + 1 for first, last in self.spans])

    def gaps(self) -> list[range]:
        pairs = zip(self.spans, self.spans[1:], strict=False)
        return [range(before[1] + 1, after[0]) for before, after in pairs]

    def within(self, low: int, high: int) -> IntSet:
        return IntSet((max(first, low), min(last, high)) for first, last in self.spans)

    def __contains__(self, value: int) -> bool:
        return any(first <= value <= last for first, last in self.spans)

    def __iter__(self) -> Iterator[int]:
        for first, last in self.spans:
            yield from range(first, last + 1)
