"""Conflict analysis: from a false clause back through the implication records to a learnt clause.

A conflict's level is the highest among its literals, which can be below the current level when a
propagator speaks late. Literals of level 0 always hold and are left out.

After Marques-Silva and Sakallah, "GRASP", and Zhang et al., "Efficient Conflict Driven Learning
in a Boolean Satisfiability Solver".
"""

from __future__ import annotations

import cython

from engine.kernel.containers import Stack
from engine.kernel.core import Kernel
from engine.kernel.trail import Trail

if not cython.compiled:
    from engine.kernel.layout import DECISION, HEADER, SIZE
    from engine.kernel.memory import Bytes, Int, Ints


class Analysis:
    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.trail = kernel.trail
        self.learnt = Stack()  # all false; the literal to assert comes first
        self.seen = Stack()  # the variables met, which stay marked until `unmark`
        self.resolved = Stack()  # the clauses used, the conflict first

    def level_of(self, conflict: Int) -> Int:
        arena: Ints = self.kernel.store.arena.items
        level: Int = 0
        for k in range(conflict + HEADER, conflict + HEADER + arena[conflict + SIZE]):
            level = max(level, self.trail.levels[arena[k] >> 1])
        return level

    def first_uip(self, conflict: Int, level: Int) -> None:
        """Resolve away the conflict level's literals, latest first, until one is left."""
        trail: Trail = self.trail
        self.learnt.size = self.resolved.size = 0
        self.learnt.push(0)
        pending: Int = self.visit(conflict, level)
        position: Int = trail.size
        while True:
            position -= 1
            while not trail.marks[trail.literals[position] >> 1]:
                position -= 1
            literal: Int = trail.literals[position]
            if pending == 1:
                break
            reason: Int = trail.reasons[literal >> 1]
            if reason < 0:
                reason = self.kernel.reason(literal)
            pending += self.visit(reason, level) - 1
        self.learnt.items[0] = literal ^ 1

    def last_uip(self, conflict: Int) -> None:
        """Resolve away every implied literal: the decisions behind the conflict, latest first."""
        self.learnt.size = self.resolved.size = 0
        self.to_decisions(self.visit(conflict, -1))

    def decisions_behind(self, literal: Int) -> None:
        """As `last_uip`, for a true literal."""
        self.learnt.size = self.resolved.size = 0
        if self.trail.levels[literal >> 1]:
            self.trail.marks[literal >> 1] = 1
            self.seen.push(literal >> 1)
            self.to_decisions(1)

    def to_decisions(self, pending: Int) -> None:
        position: Int = self.trail.size
        while pending:
            position -= 1
            literal: Int = self.trail.literals[position]
            if self.trail.marks[literal >> 1]:
                pending -= 1
                reason: Int = self.kernel.reason(literal)
                if reason == DECISION:
                    self.learnt.push(literal ^ 1)
                else:
                    pending += self.visit(reason, -1)

    def visit(self, clause: Int, level: Int) -> Int:
        """Mark a clause's new variables. Those below `level` are learnt; count the others."""
        arena: Ints = self.kernel.store.arena.items
        marks: Bytes = self.trail.marks
        levels: Ints = self.trail.levels
        size: Int = arena[clause + SIZE]
        self.resolved.push(clause)
        if self.seen.size + size > self.seen.capacity:
            self.seen.reserve(size)
        if self.learnt.size + size > self.learnt.capacity:
            self.learnt.reserve(size)
        pending: Int = 0
        for k in range(clause + HEADER, clause + HEADER + size):
            variable: Int = arena[k] >> 1
            if marks[variable] or levels[variable] == 0:
                continue
            marks[variable] = 1
            self.seen.items[self.seen.size] = variable
            self.seen.size += 1
            if levels[variable] < level:
                self.learnt.items[self.learnt.size] = arena[k]
                self.learnt.size += 1
            else:
                pending += 1
        return pending

    def unmark(self) -> None:
        for i in range(self.seen.size):
            self.trail.marks[self.seen.items[i]] = 0
        self.seen.size = 0

    def backjump_level(self) -> Int:
        """The level at which the learnt clause is unit. A literal of that level is put second."""
        learnt: Ints = self.learnt.items
        levels: Ints = self.trail.levels
        if self.learnt.size < 2:
            return 0
        best: Int = 1
        for i in range(2, self.learnt.size):
            if levels[learnt[i] >> 1] > levels[learnt[best] >> 1]:
                best = i
        learnt[1], learnt[best] = learnt[best], learnt[1]
        return levels[learnt[1] >> 1]
