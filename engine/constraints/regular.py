"""`regular`: an automaton accepts a word. Its clauses prune every value that has no support.

The automaton is unrolled, with a literal for each state and each move that can be of use. After
Quimper and Walsh, "Decomposing Global Grammar Constraints".
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from engine import Engine, Literal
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
        layers, states = [], {start}
        for x in word:
            restrict(solver, x, 1, len(symbols))
            never = x.le(x.low - 1)
            letters = [s for s in symbols if x.eq(s) is not never]
            steps = [(q, s, moves[q - 1][s - 1]) for q in sorted(states) for s in letters]
            layers.append([step for step in steps if step[2]])
            states = {step[2] for step in layers[-1]}
        after = literals_for(solver, [q for q in sorted(states) if q in final])
        clauses = [list(after.values())]
        for x, layer in zip(reversed(word), reversed(layers), strict=True):
            layer = [step for step in layer if step[2] in after]
            before = literals_for(solver, [step[0] for step in layer])
            uses: dict[tuple[int, Literal], list[Literal]] = {(1, x.eq(s)): [] for s in symbols}
            for q, s, following in layer:
                move, letter = solver.new_bool(auxiliary=True), x.eq(s)
                clauses.append([~before[q], ~letter, move])
                for use in enumerate((before[q], letter, after[following])):
                    uses.setdefault(use, []).append(move)
            for (_, literal), taken in uses.items():
                clauses += [[~literal, *taken], *[[literal, ~move] for move in taken]]
            after = before
        solver.add_clauses(clauses + [[state] for state in after.values()])


def literals_for(solver: Engine, states: list[int]) -> dict[int, Literal]:
    return {state: solver.new_bool(auxiliary=True) for state in dict.fromkeys(states)}
