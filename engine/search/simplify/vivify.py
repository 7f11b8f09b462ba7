"""Vivification: falsify a learnt clause's literals one by one, and keep those that were needed.

Frequent literals go first, and clauses that begin alike follow each other and share decisions.

After Luo et al., "An Effective Learnt Clause Minimization Approach for CDCL SAT Solvers".
"""

from __future__ import annotations

import cython

from engine.kernel.analysis import Analysis
from engine.kernel.containers import Sorter, Stack
from engine.kernel.core import Kernel
from engine.kernel.trail import Trail

if not cython.compiled:
    from engine.kernel.layout import (
        DEAD,
        FLAGS,
        GLUE_SHIFT,
        HEADER,
        INFO,
        LEARNT,
        SIZE,
        VIVIFIED,
    )
    from engine.kernel.memory import Int, Ints, Long


class Vivifier:
    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.trail = kernel.trail
        self.analysis = Analysis(kernel)
        self.sorter = Sorter()
        self.counts = Stack()  # by literal: its occurrences among the candidates
        self.literals = Stack()

    def run(self, ticks: Long, max_glue: Int) -> None:
        kernel: Kernel = self.kernel
        limit: Long = kernel.watchers.ticks + ticks
        candidates: Stack = self.candidates(max_glue)
        for i in range(candidates.size):
            if kernel.watchers.ticks > limit or kernel.stopping() or kernel.refuted:
                break
            self.vivify(candidates.items[i])
        self.undo(0)

    def candidates(self, max_glue: Int) -> Stack:
        arena: Ints = self.kernel.store.arena.items
        clauses: Stack = self.kernel.store.clauses
        found = Stack()
        self.counts.size = 0
        self.counts.pad(2 * self.trail.variables + 2)
        for i in range(clauses.size):
            clause: Int = clauses.items[i]
            info: Int = arena[clause + INFO]
            if info & (LEARNT | DEAD | VIVIFIED) == LEARNT and info >> GLUE_SHIFT <= max_glue:
                found.push(clause)
                for k in range(clause + HEADER, clause + HEADER + arena[clause + SIZE]):
                    self.counts.items[arena[k]] += 1
        order = Sorter()
        order.start(found.size)
        for i in range(found.size):
            self.sort_literals(found.items[i])
            key: Long = -min(self.counts.items[self.literals.items[0]], 32767)
            for k in range(3):  # collisions cost only a few decisions
                key = key * 65536 + (self.literals.items[min(k, self.literals.size - 1)] & 65535)
            order.add(key, found.items[i])
        order.sort_into(found.items, 0)
        return found

    def sort_literals(self, clause: Int) -> None:
        arena: Ints = self.kernel.store.arena.items
        size: Int = arena[clause + SIZE]
        self.sorter.start(size)
        for k in range(clause + HEADER, clause + HEADER + size):
            count: Long = self.counts.items[arena[k]]
            self.sorter.add(-(count << 32 | arena[k]), arena[k])
        self.literals.size = 0
        self.literals.pad(size)
        self.sorter.sort_into(self.literals.items, 0)

    def undo(self, level: Int) -> None:
        if level < self.trail.level:
            self.trail.undo(level)

    def vivify(self, clause: Int) -> None:
        trail: Trail = self.trail
        self.kernel.store.arena.items[clause + INFO] |= VIVIFIED
        self.sort_literals(clause)
        level: Int = 0  # of the decisions left from the last clause, those that serve this one
        for i in range(self.literals.size):
            literal: Int = self.literals.items[i]
            if level < trail.level and trail.decision(level + 1) == literal ^ 1:
                level += 1
                continue
            if trail.values[literal] == 0 or trail.levels[literal >> 1] > level:
                self.undo(level)
            if trail.values[literal] > 0:
                self.analysis.decisions_behind(literal)
                self.analysis.learnt.push(literal)
                self.shorten(clause)
                return
            if trail.values[literal] == 0:
                trail.decide(literal ^ 1)
                level += 1
                conflict: Int = self.kernel.watchers.propagate()
                if conflict:
                    self.analysis.last_uip(conflict)
                    self.undo(level - 1)
                    self.shorten(clause)
                    return

    def shorten(self, clause: Int) -> None:
        """Replace a clause by the part of it that analysis has found, if that is not the whole."""
        kernel: Kernel = self.kernel
        learnt: Stack = self.analysis.learnt
        self.analysis.unmark()
        if learnt.size < kernel.store.arena.items[clause + SIZE]:
            info: Int = kernel.store.arena.items[clause + INFO]
            glue: Int = min(info >> GLUE_SHIFT, learnt.size - 1)
            self.undo(0)
            kernel.log(learnt)
            kernel.delete(clause)
            kernel.add(learnt, glue << GLUE_SHIFT | info & FLAGS)
            kernel.propagate_clauses()
