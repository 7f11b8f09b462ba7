"""Solutions and statistics in the form that the MiniZinc driver reads."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from engine.formats.flatzinc.model import BoolSymbol, IntSet, Output

SOLVED = "----------\n"
COMPLETE = "==========\n"
UNSATISFIABLE = "=====UNSATISFIABLE=====\n"
UNKNOWN = "=====UNKNOWN=====\n"


def solution_text(outputs: list[Output], value_of: Callable[[Any], int]) -> str:
    def show(item: Any) -> str:
        if type(item) in (bool, BoolSymbol):
            return "true" if value_of(item) else "false"
        return str(value_of(item))

    lines = []
    for name, items, dimensions in outputs:
        text = ", ".join(map(show, items))
        if dimensions is not None:
            text = f"array{len(dimensions)}d({', '.join(map(index_set, dimensions))}, [{text}])"
        lines.append(f"{name} = {text};\n")
    return "".join(lines) + SOLVED


def index_set(indices: IntSet) -> str:
    first, last = indices.spans[0] if indices.spans else (1, 0)
    return f"{first}..{last}"


def statistics_text(figures: dict[str, object]) -> str:
    lines = [f"%%%mzn-stat: {name}={value}\n" for name, value in figures.items()]
    return "".join(lines) + "%%%mzn-stat-end\n"
