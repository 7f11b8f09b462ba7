"""Rewriting the clause store while no clause is watched.

Between `begin` and `finish` the watch table is free for occurrence lists, and clauses may shrink
in place. A unit is bound but not propagated, so a clause may hold bound literals.
"""

from __future__ import annotations

import cython

from engine.kernel.containers import Stack
from engine.kernel.core import Kernel

if not cython.compiled:
    from engine.kernel.layout import (
        CHECKED,
        DEAD,
        FLAGS,
        GLUE_SHIFT,
        HEADER,
        INFO,
        LEARNT,
        RESUME,
        SIZE,
    )
    from engine.kernel.memory import Bytes, Flag, Int, Ints, Long


class Editor:
    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.literals = Stack()  # the clause being built
        self.touched = Stack()  # by variable: 1 if it has lost a clause since it was last tried
        self.signs = Stack()  # by literal: scratch marks, zero between uses
        self.cleaned: Int = -1  # the size of the trail at the last cleaning
        self.ticks: Long = 0
        self.next_poll: Long = 0

    def begin(self) -> None:
        known: Int = self.touched.size
        self.touched.pad(self.kernel.trail.variables + 1)
        for variable in range(known, self.touched.size):
            self.touched.items[variable] = 1
        self.signs.pad(2 * self.touched.size)
        self.cleaned = -1

    def finish(self) -> None:
        """Watch the clauses again, and propagate every fact past them."""
        self.clean()
        self.kernel.collect()
        self.kernel.trail.head = 0
        self.kernel.propagate_clauses()

    def stopping(self, limit: Long) -> Flag:
        """Whether a technique should wind down: its ticks are spent, or the search is over."""
        if self.ticks >= self.next_poll:
            self.next_poll = self.ticks + 16384
            self.kernel.poll()
        return self.ticks > limit or self.kernel.halted or self.kernel.conflict != 0

    def clean(self) -> None:
        """Delete the satisfied clauses and drop false literals, if there are new facts."""
        kernel: Kernel = self.kernel
        if self.cleaned == kernel.trail.size:
            return
        self.cleaned = kernel.trail.size
        arena: Ints = kernel.store.arena.items
        values: Bytes = kernel.trail.values
        for i in range(kernel.store.clauses.size):
            clause: Int = kernel.store.clauses.items[i]
            if arena[clause + INFO] & DEAD:
                continue
            bound: Flag = False
            for k in range(clause + HEADER, clause + HEADER + arena[clause + SIZE]):
                bound |= values[arena[k]] != 0
            if bound:
                self.strengthen(clause, 0)
                arena = kernel.store.arena.items

    def strengthen(self, clause: Int, dropped: Int) -> None:
        """Drop a literal, if not 0, and the false ones. A satisfied clause is deleted."""
        arena: Ints = self.kernel.store.arena.items
        self.literals.size = 0
        for k in range(clause + HEADER, clause + HEADER + arena[clause + SIZE]):
            if self.kernel.trail.values[arena[k]] > 0:
                self.delete(clause)
                return
            if arena[k] != dropped and self.kernel.trail.values[arena[k]] == 0:
                self.literals.push(arena[k])
        self.overwrite(clause)

    def overwrite(self, clause: Int) -> None:
        """Put `literals`, which follow by unit propagation and are no more, in a clause's place."""
        kernel: Kernel = self.kernel
        size: Int = self.literals.size
        kernel.log(self.literals)
        self.delete(clause)
        if size < 2:
            kernel.add(self.literals, 0)
            return
        arena: Ints = kernel.store.arena.items
        glue: Int = min(arena[clause + INFO] >> GLUE_SHIFT, size - 1)
        arena[clause + INFO] = glue << GLUE_SHIFT | arena[clause + INFO] & FLAGS & ~(DEAD | CHECKED)
        arena[clause + SIZE] = size
        arena[clause + RESUME] = 0
        for k in range(size):
            arena[clause + HEADER + k] = self.literals.items[k]

    def delete(self, clause: Int) -> None:
        arena: Ints = self.kernel.store.arena.items
        if not arena[clause + INFO] & LEARNT:
            for k in range(clause + HEADER, clause + HEADER + arena[clause + SIZE]):
                self.touched.items[arena[k] >> 1] = 1
        self.kernel.delete(clause)

    def mark(self, clause: Int, sign: Int) -> None:
        arena: Ints = self.kernel.store.arena.items
        for k in range(clause + HEADER, clause + HEADER + arena[clause + SIZE]):
            self.signs.items[arena[k]] = sign

    def may_remove(self, variable: Int) -> Flag:
        """A goal may read any variable, so with goals they all stay."""
        kernel: Kernel = self.kernel
        return not (
            kernel.trail.values[2 * variable]
            or kernel.eliminated.frozen[variable]
            or kernel.eliminated.gone[variable]
            or kernel.extension is not None
        )
