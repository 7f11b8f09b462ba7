"""A short local search, whose best assignment becomes the saved phases.

It repairs one false clause at a time, by a flip chosen with a probability that falls steeply with
the clauses that it would break. If it finds a model, CDCL then walks straight to it.

After Balint and Schöning, "Choosing Probability Distributions for Stochastic Local Search and the
Role of Make versus Break", and Cai and Zhang, "Deep Cooperation of CDCL and Local Search for SAT".
"""

from __future__ import annotations

import cython

from engine.kernel.containers import Stack
from engine.search.heuristics.decisions import Decisions

if not cython.compiled:
    from engine.kernel.layout import DEAD, HEADER, INFO, LEARNT, SIZE
    from engine.kernel.memory import Bytes, Flag, Int, Ints, Long

MAX_BREAKS = 31  # more count as this many


class Walk:
    """Clauses are numbered afresh here, and hold only their unbound literals."""

    def __init__(self, decisions: Decisions) -> None:
        self.decisions = decisions
        self.kernel = decisions.kernel
        self.rng = decisions.rng
        self.literals, self.starts = Stack(), Stack()  # of the clauses, end to end
        self.occurrences, self.firsts = Stack(), Stack()  # of the literals, end to end
        self.current = Stack()  # by variable: its true literal
        self.support = Stack()  # by clause: how many true literals, and their variables' xor
        self.breaks = Stack()  # by variable: the clauses that it alone satisfies
        self.broken, self.slots = Stack(), Stack()  # the false clauses, and where each is listed
        self.flipped = Stack()  # since the best assignment was last saved
        self.weights, self.odds = Stack(), Stack()
        self.ticks: Long = 0

    def run(self, ticks: Long) -> Int:
        """Returns the fewest false clauses that it saw."""
        self.copy_clauses()
        self.index_literals()
        self.assign()
        fewest: Int = self.broken.size
        next_poll: Long = 0
        while self.broken.size and self.ticks < ticks:
            if self.ticks >= next_poll:
                next_poll = self.ticks + 16384
                if self.kernel.poll():
                    break
            self.flip(self.pick(self.broken.items[self.rng.below(self.broken.size)]))
            if self.broken.size < fewest:
                fewest = self.broken.size
                self.save()
        return fewest

    def copy_clauses(self) -> None:
        arena: Ints = self.kernel.store.arena.items
        values: Bytes = self.kernel.trail.values
        self.starts.push(0)
        for i in range(self.kernel.store.clauses.size):
            clause: Int = self.kernel.store.clauses.items[i]
            if arena[clause + INFO] & (LEARNT | DEAD):
                continue
            self.literals.reserve(arena[clause + SIZE])
            end: Int = self.literals.size
            satisfied: Flag = False
            for k in range(clause + HEADER, clause + HEADER + arena[clause + SIZE]):
                satisfied |= values[arena[k]] > 0
                self.literals.items[end] = arena[k]
                end += values[arena[k]] == 0
            if not satisfied:
                self.literals.size = end
                self.starts.push(end)
        # The paper's best bases run from 2.5 for three literals to 5.4 for seven.
        size = float(self.literals.size) / max(self.starts.size - 1, 1)
        base = min(max(2.0, 2.5 + 0.6 * (size - 3)), 5.4)
        weight = 65536.0
        for _ in range(MAX_BREAKS + 1):
            self.weights.push(int(weight) + 1)
            weight /= base

    def index_literals(self) -> None:
        self.firsts.pad(2 * self.kernel.trail.variables + 3)
        self.occurrences.pad(self.literals.size)
        firsts: Ints = self.firsts.items
        for k in range(self.literals.size):
            firsts[self.literals.items[k]] += 1
        for literal in range(1, self.firsts.size):
            firsts[literal] += firsts[literal - 1]
        for clause in range(self.starts.size - 1):
            for k in range(self.starts.items[clause], self.starts.items[clause + 1]):
                firsts[self.literals.items[k]] -= 1
                self.occurrences.items[firsts[self.literals.items[k]]] = clause

    def assign(self) -> None:
        self.current.push(0)
        for variable in range(1, self.kernel.trail.variables + 1):
            self.current.push(2 * variable + (self.decisions.saved[variable] < 0))
        self.breaks.pad(self.current.size)
        self.support.pad(2 * self.starts.size)
        self.slots.pad(self.starts.size)
        self.broken.reserve(self.starts.size)
        support: Ints = self.support.items
        for clause in range(self.starts.size - 1):
            for k in range(self.starts.items[clause], self.starts.items[clause + 1]):
                literal: Int = self.literals.items[k]
                if self.current.items[literal >> 1] == literal:
                    support[2 * clause] += 1
                    support[2 * clause + 1] ^= literal >> 1
            if support[2 * clause] == 0:
                self.slots.items[clause] = self.broken.size
                self.broken.push(clause)
            elif support[2 * clause] == 1:
                self.breaks.items[support[2 * clause + 1]] += 1

    def pick(self, clause: Int) -> Int:
        """A literal of a false clause, to make true."""
        start: Int = self.starts.items[clause]
        size: Int = min(self.starts.items[clause + 1] - start, 16384)  # so that the sum fits
        self.odds.reserve(size)
        total: Int = 0
        for k in range(size):
            breaks: Int = self.breaks.items[self.literals.items[start + k] >> 1]
            total += self.weights.items[min(breaks, MAX_BREAKS)]
            self.odds.items[k] = total
        draw: Int = self.rng.below(total)
        chosen: Int = 0
        while self.odds.items[chosen] <= draw:
            chosen += 1
        self.ticks += 1 + (size >> 2)
        return self.literals.items[start + chosen]

    def flip(self, literal: Int) -> None:
        variable: Int = literal >> 1
        support: Ints = self.support.items
        breaks: Ints = self.breaks.items
        broken: Ints = self.broken.items
        slots: Ints = self.slots.items
        firsts: Ints = self.firsts.items
        self.current.items[variable] = literal
        if self.flipped.size < self.current.size:
            self.flipped.push(variable)
        for k in range(firsts[literal], firsts[literal + 1]):
            clause: Int = self.occurrences.items[k]
            if support[2 * clause] == 0:
                self.broken.size -= 1
                broken[slots[clause]] = broken[self.broken.size]
                slots[broken[self.broken.size]] = slots[clause]
                breaks[variable] += 1
            elif support[2 * clause] == 1:
                breaks[support[2 * clause + 1]] -= 1
            support[2 * clause] += 1
            support[2 * clause + 1] ^= variable
        for k in range(firsts[literal ^ 1], firsts[(literal ^ 1) + 1]):
            clause = self.occurrences.items[k]
            support[2 * clause] -= 1
            support[2 * clause + 1] ^= variable
            if support[2 * clause] == 0:
                slots[clause] = self.broken.size
                broken[self.broken.size] = clause
                self.broken.size += 1
                breaks[variable] -= 1
            elif support[2 * clause] == 1:
                breaks[support[2 * clause + 1]] += 1
        self.ticks += (firsts[2 * variable + 2] - firsts[2 * variable]) >> 2

    def save(self) -> None:
        """Copy the flipped variables' phases, or all if there were too many flips to list."""
        everything: Flag = self.flipped.size == self.current.size
        for i in range(self.flipped.size):
            variable: Int = i if everything else self.flipped.items[i]
            self.decisions.saved[variable] = 1 - 2 * (self.current.items[variable] & 1)
        self.flipped.size = 0
