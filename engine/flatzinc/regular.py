"""The `regular` constraint, as clauses that prune every value with no support."""

from __future__ import annotations

from typing import Any

from engine.flatzinc.translation import Translation
from engine.formats.flatzinc.model import IntSet
from engine.variables.literals import Literal


def rows_of(cells: list[int], width: int) -> list[tuple[int, ...]]:
    if width < 1 or len(cells) % width:
        raise ValueError(f"{len(cells)} values do not make rows of {width}")
    return [tuple(cells[i : i + width]) for i in range(0, len(cells), width)]


def regular(
    t: Translation, word: list[Any], symbols: int, cells: list[int], start: int, final: IntSet
) -> None:
    """Unroll the automaton, with a literal for each state and each move that can be of use.

    After Quimper and Walsh, "Decomposing Global Grammar Constraints".
    """
    moves = rows_of(cells, symbols)
    if not 1 <= start <= len(moves) or not all(0 <= state <= len(moves) for state in cells):
        raise ValueError(f"a state is not from 1 to {len(moves)}")
    layers, states = [], {start}
    for item in word:
        letters = [s for s in range(1, symbols + 1) if t.equals(item, s) is not t.false]
        steps = [(q, s, moves[q - 1][s - 1]) for q in sorted(states) for s in letters]
        layers.append([step for step in steps if step[2]])
        states = {step[2] for step in layers[-1]}
    after = {q: t.fresh() for q in sorted(states) if q in final}
    t.any_of(list(after.values()), t.true, "")
    for item, layer in zip(reversed(word), reversed(layers), strict=True):
        layer = [step for step in layer if step[2] in after]
        before = {q: t.fresh() for q in dict.fromkeys(step[0] for step in layer)}
        uses: dict[tuple[int, Literal], list[Literal]] = {}
        for q, s, following in layer:
            move, letter = t.fresh(), t.equals(item, s)
            t.clauses.append([~before[q], ~letter, move])
            for use in enumerate((before[q], letter, after[following])):
                uses.setdefault(use, []).append(move)
        for (_, literal), taken in uses.items():
            t.any_of(taken, literal, "reif")
        t.member(item, IntSet((s, s) for _, s, _ in layer), True, "")
        after = before
    t.all_of(list(after.values()), t.true, "")
