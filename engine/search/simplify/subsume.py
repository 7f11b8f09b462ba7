"""Subsumption and strengthening.

A clause goes if it contains a smaller one, and loses a literal if it would but for that literal's
sign. Clauses are taken by size, and each is then listed under its rarest literal alone.

After Zhang, "On Subsumption Removal and On-the-Fly CNF Simplification".
"""

from __future__ import annotations

import cython

from engine.kernel.containers import Stack
from engine.kernel.core import Kernel
from engine.search.simplify.editor import Editor

if not cython.compiled:
    from engine.kernel.layout import CHECKED, DEAD, GLUE_SHIFT, HEADER, INFO, LEARNT, SIZE
    from engine.kernel.memory import Int, Ints, Long, Row, append_pair, row_at


class Subsumer:
    def __init__(self, editor: Editor, max_size: Int, max_glue: Int) -> None:
        self.editor = editor
        self.kernel = editor.kernel
        self.max_size = max_size
        self.max_glue = max_glue

    def run(self, ticks: Long) -> None:
        kernel: Kernel = self.kernel
        limit: Long = self.editor.ticks + ticks
        counts, changed = Stack(), Stack()
        candidates: Stack = self.by_size(counts, changed)
        kernel.store.watches.clear()
        for i in range(candidates.size):
            clause: Int = candidates.items[i]
            if self.editor.stopping(limit):
                break
            arena: Ints = kernel.store.arena.items
            news: Int = 0  # a new pair has all of the smaller clause's variables among the changed
            for k in range(clause + HEADER, clause + HEADER + arena[clause + SIZE]):
                news += changed.items[arena[k] >> 1]
            if news >= 2:
                self.check(clause)
                arena = kernel.store.arena.items
            if not arena[clause + INFO] & DEAD:
                arena[clause + INFO] |= CHECKED
                if news >= arena[clause + SIZE]:
                    self.enlist(clause, counts.items)

    def by_size(self, counts: Stack, changed: Stack) -> Stack:
        """The clauses worth the effort. Counts their literals, and marks those of new clauses."""
        arena: Ints = self.kernel.store.arena.items
        clauses: Stack = self.kernel.store.clauses
        counts.pad(self.editor.signs.size)
        changed.pad(self.editor.touched.size)
        worthwhile, starts = Stack(), Stack()
        starts.pad(self.max_size + 2)
        for i in range(clauses.size):
            clause: Int = clauses.items[i]
            info: Int = arena[clause + INFO]
            size: Int = arena[clause + SIZE]
            if not info & DEAD and size <= self.max_size and info >> GLUE_SHIFT <= self.max_glue:
                worthwhile.push(clause)
                starts.items[size + 1] += 1
                for k in range(clause + HEADER, clause + HEADER + size):
                    counts.items[arena[k]] += 1
                    changed.items[arena[k] >> 1] |= not info & CHECKED
        for size in range(1, starts.size):
            starts.items[size] += starts.items[size - 1]
        ordered = Stack()
        ordered.pad(worthwhile.size)
        for i in range(worthwhile.size):
            size = arena[worthwhile.items[i] + SIZE]
            ordered.items[starts.items[size]] = worthwhile.items[i]
            starts.items[size] += 1
        return ordered

    def enlist(self, clause: Int, counts: Ints) -> None:
        """List a clause under its rarest literal, beside the next rarest as a quick filter."""
        arena: Ints = self.kernel.store.arena.items
        rarest: Int = arena[clause + HEADER]
        second: Int = 0
        for k in range(clause + HEADER + 1, clause + HEADER + arena[clause + SIZE]):
            if counts[arena[k]] < counts[rarest]:
                rarest, second = arena[k], rarest
            elif second == 0 or counts[arena[k]] < counts[second]:
                second = arena[k]
        append_pair(row_at(self.kernel.store.watches.rows, rarest), second, clause)

    def check(self, clause: Int) -> None:
        arena: Ints = self.kernel.store.arena.items
        signs: Ints = self.editor.signs.items
        self.editor.mark(clause, 1)
        smaller: Int = 0
        dropped: Int = -1
        k: Int = 0  # counts both signs of each literal
        end: Int = 2 * arena[clause + SIZE]
        while k < end and dropped < 0:
            literal: Int = arena[clause + HEADER + (k >> 1)] ^ (k & 1)
            row: Row = row_at(self.kernel.store.watches.rows, literal)
            self.editor.ticks += 1 + (row.size >> 3)
            for i in range(0, row.size, 2):
                if signs[row.items[i]] or signs[row.items[i] ^ 1]:
                    smaller = row.items[i + 1]
                    dropped = self.clash(smaller)
                    if dropped >= 0:
                        break
            k += 1
        self.editor.mark(clause, 0)
        if dropped > 0:
            self.editor.strengthen(clause, dropped)
        elif dropped == 0:
            if not arena[clause + INFO] & LEARNT:  # the smaller must now stay in its stead
                arena[smaller + INFO] = CHECKED
            self.editor.delete(clause)

    def clash(self, smaller: Int) -> Int:
        """0 if the marked clause contains this one, a literal that it can lose, or else -1."""
        arena: Ints = self.kernel.store.arena.items
        signs: Ints = self.editor.signs.items
        self.editor.ticks += 1
        dropped: Int = 0
        for k in range(smaller + HEADER, smaller + HEADER + arena[smaller + SIZE]):
            if not signs[arena[k]]:
                if dropped or not signs[arena[k] ^ 1]:
                    return -1
                dropped = arena[k] ^ 1
        return dropped
