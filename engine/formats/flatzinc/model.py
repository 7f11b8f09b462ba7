"""A FlatZinc model as plain data. Names are resolved: a value stands where its name stood."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from engine.formats.text import FormatError

T = TypeVar("T")
POLL_EVERY = 64  # items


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


class BoolSymbol:
    """A declared `var bool`."""

    __slots__ = ("line", "name")

    def __init__(self, name: str, line: int) -> None:
        self.name, self.line = name, line


class IntSymbol:
    """A declared integer variable."""

    __slots__ = ("domain", "line", "name")

    def __init__(self, name: str, line: int, domain: IntSet) -> None:
        self.name, self.line, self.domain = name, line, domain


class Annotation(NamedTuple):
    name: str
    arguments: list[Any]


class Constraint(NamedTuple):
    name: str
    arguments: list[Any]
    line: int
    domain: bool = False  # whether it is annotated to ask for domain consistency


class Output(NamedTuple):
    name: str
    values: list[Any]
    dimensions: list[IntSet] | None  # None for a single variable


@dataclass
class Model:
    file: str
    variables: list[BoolSymbol | IntSymbol] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    outputs: list[Output] = field(default_factory=list)
    signatures: dict[str, tuple[str, ...]] = field(default_factory=dict)  # as the file declares
    search: list[Annotation] = field(default_factory=list)
    objective: IntSymbol | int = 0
    sense: int = 0  # 1 to minimise, -1 to maximise, 0 to satisfy
    poll: Callable[[], None] = lambda: None  # it raises once the time limit has passed

    def polling(self, items: Iterable[T]) -> Iterator[T]:
        """The items, for a long loop that must stop at the time limit."""
        for i, item in enumerate(items):
            if not i % POLL_EVERY:
                self.poll()
            yield item

    def error(self, line: int, cause: str) -> FormatError:
        return FormatError(self.file, line, cause)


# A type is written as in FlatZinc, but with `[]` after it for an array.
SCALARS: dict[str, frozenset[type]] = {
    "bool": frozenset({bool}),
    "int": frozenset({int}),
    "float": frozenset({float, int}),
    "set of int": frozenset({IntSet}),
    "var bool": frozenset({bool, BoolSymbol}),
    "var int": frozenset({int, IntSymbol}),
}
ARRAYS = {f"{name}[]": kinds for name, kinds in SCALARS.items()}


def has_type(value: Any, name: str) -> bool:
    if type(value) is list:
        return name in ARRAYS and ARRAYS[name].issuperset(map(type, value))
    return type(value) in SCALARS.get(name, ())


def spelt(name: str) -> str:
    return f"an array of {name[:-2]}" if name.endswith("[]") else f"of type {name}"
