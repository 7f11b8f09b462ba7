"""`regular`: an automaton accepts a word. Its clauses prune every value that has no support.

The automaton is unrolled, with a literal for each state and each edge that can be of use. One edge
stands for all the symbols that lead from one state to another. After Quimper and Walsh,
"Decomposing Global Grammar Constraints".
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from engine import Engine
from engine.constraints.operands import restrict
from engine.lowlevel import Constraint, Operand


def regular(
    word: Iterable[Operand], moves: Sequence[Sequence[int]], start: int, final: Iterable[int]
) -> Constraint:
    """State q goes on symbol s to `moves[q - 1][s - 1]`. Both count from 1, and state 0 rejects."""
    states = range(len(moves) + 1)
    if start not in states[1:] or not all(state in states for row in moves for state in row):
        raise ValueError(f"a state is not from 1 to {len(moves)}")
    items = Constraint.checked_in_order(word, "the word")
    return Regular("regular", items, moves, start, frozenset(final))


class Regular(Constraint):
    def post(self, solver: Engine) -> None:
        items, moves, start, final = self.operands
        word = self.as_views(solver, items)
        symbols = range(1, len(moves[0]) + 1)
        leaving = [edges_from(row) for row in moves]
        layers, letters, states = [], [], {start}
        for x in word:
            restrict(solver, x, 1, len(symbols))
            never = x.le(x.low - 1)
            letters.append({s: int(x.eq(s)) for s in symbols if x.eq(s) is not never})
            layers.append(
                [
                    (q, following, possible)
                    for q in sorted(states)
                    for following, labels in leaving[q - 1]
                    if (possible := [letters[-1][s] for s in labels if s in letters[-1]])
                ]
            )
            states = {edge[1] for edge in layers[-1]}
        after = numbers_for(solver, [q for q in sorted(states) if q in final])
        clauses = [list(after.values())]
        for layer, alphabet in zip(reversed(layers), reversed(letters), strict=True):
            layer = [edge for edge in layer if edge[1] in after]
            before = numbers_for(solver, [edge[0] for edge in layer])
            supports: dict[int, list[int]] = {letter: [-letter] for letter in alphabet.values()}
            supports |= {state: [-state] for state in (*before.values(), *after.values())}
            for i, taken in numbers_for(solver, range(len(layer))).items():
                q, following, labels = layer[i]
                source, target = before[q], after[following]
                clauses += ([-taken, source], [-taken, target], [-taken, *labels])
                clauses += [[-source, -letter, taken] for letter in labels]
                for supported in (source, target, *labels):
                    supports[supported].append(taken)
            clauses += supports.values()
            after = before
        solver.add_clauses(clauses + [[state] for state in after.values()])


def edges_from(row: Sequence[int]) -> list[tuple[int, list[int]]]:
    """Each state that a row leads to, with the symbols that lead there."""
    labels: dict[int, list[int]] = {}
    for symbol, following in enumerate(row, 1):
        if following:
            labels.setdefault(following, []).append(symbol)
    return list(labels.items())


def numbers_for(solver: Engine, keys: Iterable[int]) -> dict[int, int]:
    """The DIMACS number of a new literal for each distinct key."""
    distinct = dict.fromkeys(keys)
    return dict(
        zip(distinct, map(int, solver.new_bools(len(distinct), auxiliary=True)), strict=True)
    )
