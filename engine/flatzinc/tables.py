"""The builtins that take a table, which FlatZinc writes as one flat array."""

from __future__ import annotations

from typing import Any

from engine.constraints.regular import regular as accepted
from engine.flatzinc.translation import Translation
from engine.formats.flatzinc.model import IntSet


def rows_of(cells: list[int], width: int) -> list[tuple[int, ...]]:
    if width < 1 or len(cells) % width:
        raise ValueError(f"{len(cells)} values do not make rows of {width}")
    return [tuple(cells[i : i + width]) for i in range(0, len(cells), width)]


def regular(
    t: Translation, word: list[Any], symbols: int, cells: list[int], start: int, final: IntSet
) -> None:
    moves = rows_of(cells, symbols)
    t.solver.post(accepted(t.operands(word), moves, start, final.within(1, len(moves))))
