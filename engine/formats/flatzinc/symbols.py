"""A model's variables, and the types of its values. A large file has millions of each."""

from __future__ import annotations

from typing import Any

import cython

from engine.formats.flatzinc.sets import IntSet

if not cython.compiled:
    from engine.kernel.memory import Flag, Long


class BoolSymbol:
    """A declared `var bool`."""

    __slots__ = ("line", "name")

    def __init__(self, name: str, line: Long) -> None:
        self.name, self.line = name, line


class IntSymbol:
    """A declared integer variable."""

    __slots__ = ("domain", "line", "name")

    def __init__(self, name: str, line: Long, domain: IntSet) -> None:
        self.name, self.line, self.domain = name, line, domain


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


def has_type(value: Any, name: str) -> Flag:
    if type(value) is not list:
        return type(value) in SCALARS.get(name, ())
    kinds = ARRAYS.get(name)
    if kinds is None:
        return False
    for item in value:
        if type(item) not in kinds:
            return False
    return True


def spelt(name: str) -> str:
    return f"an array of {name[:-2]}" if name.endswith("[]") else f"of type {name}"
