"""Passing the best learnt clauses between workers, as tuples of DIMACS numbers.

Cubes are assumptions, so a learnt clause follows from the formula alone and holds in every worker.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import cython

from engine.kernel.containers import Stack
from engine.kernel.core import Kernel

if not cython.compiled:
    from engine.kernel.layout import DEAD, GLUE_SHIFT, HEADER, INFO, LEARNT, SIZE, USED
    from engine.kernel.memory import Int, Ints

MAX_GLUE = 4
MAX_SIZE = 30
REMEMBERED = 500_000  # past this many, clauses may be passed a second time


class Exchange:
    """One kernel's end. Use it only at level 0."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.known: set[int] = set()  # hashes: a collision only keeps a clause from being passed

    def collect(self) -> list[Any]:
        """The facts and the clauses of low glue that have not been given or taken before."""
        kernel: Kernel = self.kernel
        arena: Ints = kernel.store.arena.items
        news: list[Any] = []
        if len(self.known) > REMEMBERED:
            self.known.clear()
        for i in range(kernel.trail.size):
            self.offer(kernel.trail.literals, i, 1, news)
        for i in range(kernel.store.clauses.size):
            clause: Int = kernel.store.clauses.items[i]
            info: Int = arena[clause + INFO]
            size: Int = arena[clause + SIZE]
            if info & (LEARNT | DEAD) == LEARNT and info >> GLUE_SHIFT <= MAX_GLUE:
                self.offer(arena, clause + HEADER, size, news)
        return news

    def offer(self, literals: Ints, start: Int, size: Int, news: list[Any]) -> None:
        if size <= MAX_SIZE:
            numbers = [self.kernel.numbering.number(literals[start + i]) for i in range(size)]
            numbers.sort()
            clause = tuple(numbers)
            key = hash(clause)
            if key not in self.known and 0 not in numbers:
                self.known.add(key)
                news.append(clause)

    def accept(self, clauses: Iterable[Any]) -> None:
        """Learn the new ones among some clauses, unless they have a variable eliminated here."""
        kernel: Kernel = self.kernel
        literals = Stack()
        for clause in clauses:
            key = hash(clause)
            if key in self.known:
                continue
            self.known.add(key)
            literals.size = 0
            for item in clause:
                number: Int = item
                variable: Int = kernel.numbering.variable(abs(number))
                literal: Int = 2 * variable + (number < 0)
                if not variable or kernel.eliminated.gone[variable]:
                    break
                if kernel.trail.values[literal] > 0:
                    break
                if kernel.trail.values[literal] == 0:
                    literals.push(literal)
            else:
                kernel.learnt_from = True
                kernel.add(literals, min(literals.size, MAX_GLUE) << GLUE_SHIFT | LEARNT | USED)
