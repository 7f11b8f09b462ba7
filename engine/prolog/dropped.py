"""Finding a goal that a predicate builds and throws away, as when `yield` is forgotten.

Goals are values, so one that never runs need not be a mistake. A statement that is nothing but a
goal always is. It is found in the bytecode, so it needs no source and costs nothing at each call.
"""

from __future__ import annotations

import dis
import inspect
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from types import CodeType, FunctionType, ModuleType
from typing import Any

from engine.prolog.goals import Goal

_NAMES = ("LOAD_GLOBAL", "LOAD_DEREF")
_ATTRIBUTES = ("LOAD_ATTR", "LOAD_METHOD")
_VALUES = (*_NAMES, "CALL", "CALL_KW", "CALL_FUNCTION_EX", "BINARY_OP", "BUILD_TUPLE")


def refuse_dropped_goals(function: Any) -> None:
    """Call it when the predicate first runs: by then the names that it uses are defined."""
    function = inspect.unwrap(function)
    if not isinstance(function, FunctionType):
        return
    code = function.__code__
    for line, (name, *attributes) in _discarded(code):
        value = _lookup(function, name)
        for attribute in attributes:
            value = vars(value).get(attribute) if isinstance(value, ModuleType) else None
        if isinstance(value, Goal) or _makes_goals(value):
            raise TypeError(
                f"{code.co_filename}:{line}: {code.co_name} builds the goal "
                f"{'.'.join([name, *attributes])} and drops it; put it after `yield` or `return`, "
                "with commas between the goals of one clause"
            )


@lru_cache(maxsize=1024)
def _discarded(code: CodeType) -> list[tuple[int, list[str]]]:
    """Each expression whose value is thrown away: its line, its first name and its attributes."""
    steps = [each for each in dis.get_instructions(code) if each.opname != "EXTENDED_ARG"]
    loads = {_start(each): i for i, each in enumerate(steps) if each.opname in _NAMES}
    found = []
    for value, following in pairwise(steps):
        start = _start(value)
        if value.opname in _VALUES and following.opname == "POP_TOP" and start and start in loads:
            name, *rest = steps[loads[start] :]
            attributes = [s for s in rest if s.opname in _ATTRIBUTES and _start(s) == start]
            found.append((start[0], [each.argval for each in (name, *attributes)]))
    return found


def _start(instruction: dis.Instruction) -> tuple[int, int] | None:
    place = instruction.positions
    if place is None or place.lineno is None or place.col_offset is None:
        return None
    return place.lineno, place.col_offset


def _lookup(function: FunctionType, name: str) -> Any:
    code = function.__code__
    if function.__closure__ and name in code.co_freevars:
        with suppress(ValueError):  # the cell is still empty
            return function.__closure__[code.co_freevars.index(name)].cell_contents
        return None
    return None if name in code.co_cellvars else function.__globals__.get(name)


def _makes_goals(value: Any) -> bool:
    """Whether it is a predicate, or one of this package's functions that give a goal."""
    ours = isinstance(value, FunctionType) and value.__globals__.get("__package__") == __package__
    return ours and (hasattr(value, "__wrapped__") or value.__annotations__.get("return") == "Goal")
