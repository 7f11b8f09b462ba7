"""A FlatZinc model as plain data. Names are resolved: a value stands where its name stood.

Equal sets and equal arrays may be one object, so neither is ever changed in place.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from engine.formats.flatzinc.sets import IntSet
from engine.formats.flatzinc.symbols import BoolSymbol, IntSymbol, has_type, spelt
from engine.formats.text import FormatError

__all__ = [
    "Annotation",
    "BoolSymbol",
    "Constraint",
    "IntSet",
    "IntSymbol",
    "Model",
    "Output",
    "has_type",
    "spelt",
]

T = TypeVar("T")
POLL_EVERY = 64  # items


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
