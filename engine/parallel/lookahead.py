"""The variable to split on: the one whose two values both shorten the most clauses.

After Heule, Kullmann, Wieringa and Biere, "Cube and Conquer: Guiding CDCL SAT Solvers by
Lookaheads". This is advice only. Any variable gives a sound split, and nothing found here is kept.
"""

from __future__ import annotations

from collections.abc import Sequence

import cython

from engine.kernel.containers import Sorter, Stack
from engine.kernel.core import Kernel

if not cython.compiled:
    from engine.kernel.layout import DEAD, FIXPOINT, HEADER, INFO, LEARNT, SIZE
    from engine.kernel.memory import Float, Int, Ints, Long

FAILED = -1.0


class Lookahead:
    """A view of the clauses that are open at the kernel's present fixpoint."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.trail = kernel.trail
        self.clauses = Stack()  # each is its size and its literals: a copy, as the arena may move
        self.starts = Stack()  # by literal: where its part of `occurrences` starts
        self.occurrences = Stack()
        self.weights = Stack()  # by literal: how much it occurs, short clauses counting most
        self.mean: Float = 1  # of the weights that are not 0
        self.survey()
        self.average()
        self.index()

    def survey(self) -> None:
        arena: Ints = self.kernel.store.arena.items
        stored: Stack = self.kernel.store.clauses
        self.weights.pad(2 * self.trail.variables + 2)
        self.starts.pad(2 * self.trail.variables + 3)
        for i in range(stored.size):
            clause: Int = stored.items[i]
            if arena[clause + INFO] & (DEAD | LEARNT):
                continue
            size: Int = self.unbound(arena, clause + HEADER, arena[clause + SIZE])
            copied = size > 2
            if copied:
                self.clauses.push(size)
            for k in range(clause + HEADER, clause + HEADER + arena[clause + SIZE] * (size > 0)):
                literal: Int = arena[k]
                if not self.trail.values[literal]:
                    if self.weights.items[literal] < 1 << 30:
                        self.weights.items[literal] += 1 + 512 // size // size // size
                    if copied:
                        self.clauses.push(literal)
                        self.starts.items[literal] += 1

    def average(self) -> None:
        total: Float = 1
        count: Int = 0
        for literal in range(self.weights.size):
            total += self.weights.items[literal]
            count += self.weights.items[literal] > 0
        self.mean = total / max(count, 1)

    def index(self) -> None:
        """Turn the counts in `starts` into lists of occurrences."""
        starts: Ints = self.starts.items
        for literal in range(1, self.starts.size):
            starts[literal] += starts[literal - 1]
        self.occurrences.pad(starts[self.starts.size - 1])
        clause: Int = 0
        while clause < self.clauses.size:
            end: Int = clause + 1 + self.clauses.items[clause]
            for k in range(clause + 1, end):
                starts[self.clauses.items[k]] -= 1
                self.occurrences.items[starts[self.clauses.items[k]]] = clause
            clause = end

    def unbound(self, literals: Ints, start: Int, size: Int) -> Int:
        """How many literals of a clause are unbound, or 0 if it is satisfied."""
        count: Int = 0
        for k in range(start, start + size):
            if self.trail.values[literals[k]] > 0:
                return 0
            count += self.trail.values[literals[k]] == 0
        return count

    def promising(self, literals: Sequence[int], count: Int) -> list[int]:
        """Of the unbound among some literals, those that occur most with both signs."""
        sorter = Sorter()
        sorter.start(len(literals))
        for item in literals:
            literal: Int = item
            if not self.trail.values[literal] and not self.kernel.eliminated.gone[literal >> 1]:
                one: Long = self.weights.items[literal] + 1
                other: Long = self.weights.items[literal ^ 1] + 1
                sorter.add(-one * other, literal)
        order = Stack()
        order.pad(sorter.size)
        sorter.sort_into(order.items, 0)
        order.size = min(order.size, count)
        return order.as_list()

    def best(self, candidates: Sequence[int]) -> Int:
        """The best candidate, with the sign that leaves more freedom, or 0. Levels may be left."""
        kernel: Kernel = self.kernel
        best: Int = 0
        highest: Float = 0
        for item in candidates:
            literal: Int = item
            if self.trail.values[literal]:
                continue
            one: Float = self.probe(literal)
            other: Float = self.probe(literal ^ 1)
            if one == FAILED or other == FAILED:
                forced: Int = literal ^ (one == FAILED)
                if kernel.propagate() == FIXPOINT and not self.trail.values[forced]:
                    kernel.decide(forced)
                if kernel.propagate() != FIXPOINT:
                    return best or forced
                if best == 0 or self.trail.values[best]:
                    best, highest = forced, 0
            elif one * other > highest:
                best, highest = literal ^ (one > other), one * other
        return best

    def probe(self, literal: Int) -> Float:
        """How much a literal would bind and shorten, or FAILED."""
        kernel: Kernel = self.kernel
        if kernel.propagate() != FIXPOINT or self.trail.values[literal]:
            return FAILED
        start: Int = self.trail.size
        kernel.decide(literal)
        score: Float = self.shortening(start) if kernel.propagate() == FIXPOINT else FAILED
        kernel.backjump(self.trail.level - 1)
        return score

    def shortening(self, start: Int) -> Float:
        """The worth of the clauses that the bindings from a trail position on have shortened."""
        score: Float = 0.1 * (self.trail.size - start)
        for i in range(start, self.trail.size):
            falsified: Int = self.trail.literals[i] ^ 1
            if falsified < self.weights.size:  # a goal may have made its variable since
                for k in range(self.starts.items[falsified], self.starts.items[falsified + 1]):
                    score += self.worth(self.occurrences.items[k])
        return score

    def worth(self, clause: Int) -> Float:
        """A clause counts for more the shorter it is, and the likelier its literals to be false.

        After Dubois and Dequen, "A Backbone-Search Heuristic for Efficient Solving of Hard 3-SAT
        Formulae".
        """
        clauses: Ints = self.clauses.items
        worth: Float = 16
        for k in range(clause + 1, clause + 1 + clauses[clause]):
            value: Int = self.trail.values[clauses[k]]
            if value > 0:
                return 0
            if value == 0:
                worth *= min(0.9, 0.25 * (self.weights.items[clauses[k] ^ 1] + 1) / self.mean)
        return worth
