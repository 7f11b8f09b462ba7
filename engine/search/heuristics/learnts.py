"""Which learnt clauses to keep.

A clause's glue is the number of levels among its literals, less one (Audemard and Simon,
"Predicting Learnt Clauses Quality in Modern SAT Solvers"). Clauses fall into three tiers by glue:
kept for good, kept while in use, and mostly forgotten (Oh, "Between SAT and UNSAT").
"""

from __future__ import annotations

import math

import cython

from engine.kernel.containers import Sorter, Stack
from engine.kernel.core import Kernel
from engine.search.heuristics.tuning import Tuning

if not cython.compiled:
    from engine.kernel.layout import (
        DEAD,
        FLAGS,
        GLUE_SHIFT,
        HEADER,
        INFO,
        LEARNT,
        SIZE,
        SPARED,
        USED,
    )
    from engine.kernel.memory import Bytes, Flag, Float, Int, Ints, Long


class Learnts:
    def __init__(self, kernel: Kernel, tuning: Tuning) -> None:
        self.kernel = kernel
        self.tuning = tuning
        self.core_glue: Int = tuning.core_glue
        self.useful_glue: Int = tuning.useful_glue
        self.stamps = Stack()  # by level
        self.stamp: Int = 0
        self.reductions: Long = 0
        self.next_reduction: Long = kernel.conflicts + tuning.reduce_interval
        self.facts: Int = 0  # how many there were when satisfied clauses were last deleted
        self.called: Long = kernel.conflicts  # when the latest call began
        self.calls: Long = 0  # since the last look at their length
        self.squares: Float = 0  # the sum of their squared lengths
        self.looked: Long = kernel.conflicts
        self.next_look: Long = kernel.conflicts + tuning.least_room
        self.short_calls: Flag = False

    def glue(self, literals: Ints, start: Int, size: Int, limit: Int) -> Int:
        """The glue of some bound literals, counted no further than a limit."""
        if self.stamp == 1 << 30:
            self.stamp = self.stamps.size = 0
        if self.stamps.size <= self.kernel.trail.level:
            self.stamps.pad(self.kernel.trail.level + 1)
        self.stamp += 1
        stamp: Int = self.stamp
        stamps: Ints = self.stamps.items
        levels: Ints = self.kernel.trail.levels
        stamps[0] = stamp
        glue: Int = -1
        for k in range(start, start + size):
            level: Int = levels[literals[k] >> 1]
            glue += stamps[level] != stamp
            stamps[level] = stamp
            if glue >= limit:
                break
        return max(glue, 0)

    def note_use(self, clauses: Stack) -> None:
        """These clauses took part in a conflict. Their glue may have fallen."""
        arena: Ints = self.kernel.store.arena.items
        for i in range(clauses.size):
            clause: Int = clauses.items[i]
            info: Int = arena[clause + INFO]
            if info & LEARNT:
                glue: Int = info >> GLUE_SHIFT
                if glue > self.core_glue:
                    glue = self.glue(arena, clause + HEADER, arena[clause + SIZE], glue)
                arena[clause + INFO] = glue << GLUE_SHIFT | info & FLAGS | USED

    def reduce(self) -> None:
        kernel: Kernel = self.kernel
        arena: Ints = kernel.store.arena.items
        clauses: Stack = kernel.store.clauses
        self.delete_satisfied()
        sorter = Sorter()
        sorter.start(clauses.size)
        for i in range(clauses.size):
            clause: Int = clauses.items[i]
            info: Int = arena[clause + INFO]
            if info & (LEARNT | DEAD) != LEARNT:
                continue
            arena[clause + INFO] = info & ~(USED | SPARED) | (SPARED if info & USED else 0)
            glue: Long = info >> GLUE_SHIFT
            recent: Int = USED | SPARED if glue <= self.useful_glue else USED
            if glue > self.core_glue and not info & recent and not self.is_reason(clause):
                sorter.add(-(glue << 32 | arena[clause + SIZE]), clause)
        self.delete_first(sorter, int(sorter.size * self.tuning.reduce_share))
        self.reductions += 1
        pause = int(self.tuning.reduce_interval * math.sqrt(self.reductions + 1))
        self.next_reduction = kernel.conflicts + pause

    def note_call(self) -> None:
        """A search begins, or an enumeration goes on. Keep a store that suits the calls' length.

        Reductions alone let the store grow with the conflicts of all calls together. But most of
        what one call learnt is no use to the next, and slows its propagation.
        """
        kernel: Kernel = self.kernel
        length: Float = kernel.conflicts - self.called
        self.called = kernel.conflicts
        self.calls += 1
        self.squares += length * length
        if kernel.conflicts < self.next_look:
            return
        conflicts: Float = kernel.conflicts - self.looked  # at least `least_room`
        self.short_calls = conflicts < self.calls * self.tuning.short_call
        # Each call counts by its length here, so that many easy ones do not hide a hard one.
        room: Long = self.keep_shortest(self.squares / conflicts)
        self.calls, self.squares, self.looked = 0, 0, kernel.conflicts
        self.next_look = kernel.conflicts + max(room, kernel.store.clauses.size // 4)

    def keep_shortest(self, call_length: Float) -> Long:
        """Delete the learnt clauses for which there is no room. Returns the room."""
        kernel: Kernel = self.kernel
        arena: Ints = kernel.store.arena.items
        clauses: Stack = kernel.store.clauses
        sorter = Sorter()
        sorter.start(clauses.size)
        for i in range(clauses.size):
            clause: Int = clauses.items[i]
            if arena[clause + INFO] & (LEARNT | DEAD) == LEARNT and not self.is_reason(clause):
                sorter.add(-arena[clause + SIZE], clause)
        room: Long = self.tuning.least_room + int(
            (clauses.size - sorter.size) * self.tuning.room_per_clause
            + call_length * self.tuning.room_per_conflict
        )
        if sorter.size > room:
            self.delete_first(sorter, sorter.size - room)
            self.next_reduction = max(self.next_reduction, kernel.conflicts + 2 * room)
        return room

    def delete_first(self, sorter: Sorter, count: Int) -> None:
        worst_first = Stack()
        worst_first.pad(sorter.size)
        sorter.sort_into(worst_first.items, 0)
        for i in range(count):
            self.kernel.delete(worst_first.items[i])
        self.kernel.collect()

    def is_reason(self, clause: Int) -> Flag:
        trail = self.kernel.trail
        for k in range(2):
            literal: Int = self.kernel.store.arena.items[clause + HEADER + k]
            if trail.values[literal] > 0 and trail.reasons[literal >> 1] == clause:
                return True
        return False

    def delete_satisfied(self) -> None:
        """Delete the clauses that a fact satisfies, if there are new facts."""
        kernel: Kernel = self.kernel
        facts: Int = kernel.trail.facts()
        if facts == self.facts:
            return
        self.facts = facts
        arena: Ints = kernel.store.arena.items
        values: Bytes = kernel.trail.values
        for i in range(kernel.store.clauses.size):
            clause: Int = kernel.store.clauses.items[i]
            for k in range(clause + HEADER, clause + HEADER + arena[clause + SIZE]):
                if values[arena[k]] > 0 and kernel.trail.positions[arena[k] >> 1] < facts:
                    kernel.delete(clause)
                    break

    def delete_subsumed(self, literals: Stack) -> None:
        """Delete the learnt clauses that contain all of some false literals."""
        arena: Ints = self.kernel.store.arena.items
        marks: Bytes = self.kernel.trail.marks
        values: Bytes = self.kernel.trail.values
        for i in range(literals.size):
            marks[literals.items[i] >> 1] = 1
        for i in range(self.kernel.store.clauses.size):
            clause: Int = self.kernel.store.clauses.items[i]
            if arena[clause + INFO] & LEARNT and arena[clause + SIZE] > literals.size:
                shared: Int = 0
                for k in range(clause + HEADER, clause + HEADER + arena[clause + SIZE]):
                    shared += marks[arena[k] >> 1] and values[arena[k]] < 0
                if shared == literals.size and not self.is_reason(clause):
                    self.kernel.delete(clause)
        for i in range(literals.size):
            marks[literals.items[i] >> 1] = 0
