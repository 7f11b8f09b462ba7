"""Bounded variable elimination: a variable's clauses give way to their resolvents, if few enough.

After Eén and Biere, "Effective Preprocessing in SAT through Variable and Clause Elimination".
"""

from __future__ import annotations

import cython

from engine.kernel.containers import Sorter, Stack
from engine.kernel.core import Kernel
from engine.search.simplify.editor import Editor
from engine.search.simplify.gates import Gates

if not cython.compiled:
    from engine.kernel.layout import DEAD, HEADER, INFO, LEARNT, SIZE
    from engine.kernel.memory import Bytes, Flag, Int, Ints, Long, Row, append_one, row_at


class Eliminator:
    def __init__(self, editor: Editor, max_size: Int, max_occurrences: Int) -> None:
        self.editor = editor
        self.kernel = editor.kernel
        self.gates = Gates(editor)
        self.max_size = max_size
        self.max_occurrences = max_occurrences
        self.growth: Int = 0  # how many more clauses an elimination may leave than it takes
        self.resolvents = Stack()  # each followed by 0

    def allow(self, growth: Int) -> None:
        self.growth = growth
        for variable in range(self.editor.touched.size):
            self.editor.touched.items[variable] = 1

    def run(self, ticks: Long) -> int:
        """Try each variable whose clauses have changed, cheapest first. Returns how many went."""
        kernel: Kernel = self.kernel
        limit: Long = self.editor.ticks + ticks
        before: Int = kernel.eliminated.count
        kernel.store.watches.clear()
        for i in range(kernel.store.clauses.size):
            if not kernel.store.arena.items[kernel.store.clauses.items[i] + INFO] & (LEARNT | DEAD):
                self.enlist(kernel.store.clauses.items[i])
        sorter = Sorter()
        sorter.start(kernel.trail.variables)
        for variable in range(1, kernel.trail.variables + 1):
            if self.editor.touched.items[variable] and self.editor.may_remove(variable):
                positive: Long = kernel.store.watches.rows[2 * variable].size
                negative: Long = kernel.store.watches.rows[2 * variable + 1].size
                sorter.add(positive * negative + positive + negative, variable)
        candidates = Stack()
        candidates.pad(sorter.size)
        sorter.sort_into(candidates.items, 0)
        for i in range(candidates.size):
            if self.editor.stopping(limit):
                break
            self.editor.touched.items[candidates.items[i]] = 0
            if self.editor.may_remove(candidates.items[i]) and self.resolve(candidates.items[i]):
                self.eliminate(candidates.items[i])
        if kernel.eliminated.count > before:
            self.delete_learnts()
        return kernel.eliminated.count - before

    def enlist(self, clause: Int) -> None:
        arena: Ints = self.kernel.store.arena.items
        for k in range(clause + HEADER, clause + HEADER + arena[clause + SIZE]):
            append_one(row_at(self.kernel.store.watches.rows, arena[k]), clause)

    def occurrences(self, literal: Int) -> Row:
        """A literal's clauses, with the dead ones dropped."""
        arena: Ints = self.kernel.store.arena.items
        row: Row = row_at(self.kernel.store.watches.rows, literal)
        kept: Int = 0
        for i in range(row.size):
            if not arena[row.items[i] + INFO] & DEAD:
                row.items[kept] = row.items[i]
                kept += 1
        self.editor.ticks += 1 + row.size
        row.size = kept
        return row

    def resolve(self, variable: Int) -> Flag:
        """Collect a variable's resolvents. False if they are too many or too long."""
        positive: Row = self.occurrences(2 * variable)
        negative: Row = self.occurrences(2 * variable + 1)
        self.resolvents.size = 0
        if positive.size == 0 or negative.size == 0:
            return True
        if positive.size + negative.size > self.max_occurrences:
            return False
        defined: Flag = self.gates.find(variable)
        room: Int = positive.size + negative.size + self.growth
        for i in range(positive.size):
            start: Int = 0
            end: Int = negative.size
            if defined and i < self.gates.counts.items[0]:
                start = self.gates.counts.items[1]
            elif defined:
                end = self.gates.counts.items[1]
            self.editor.mark(positive.items[i], 1)
            while start < end and room >= 0:
                size: Int = self.resolvent(positive.items[i], negative.items[start], variable)
                room = -1 if size > self.max_size else room - (size >= 0)
                start += 1
            self.editor.mark(positive.items[i], 0)
            if room < 0:
                return False
        return True

    def resolvent(self, marked: Int, other: Int, pivot: Int) -> Int:
        """Append the resolvent of two clauses and return its size, or -1 if it is always true."""
        arena: Ints = self.kernel.store.arena.items
        values: Bytes = self.kernel.trail.values
        signs: Ints = self.editor.signs.items
        self.editor.ticks += 1
        self.resolvents.reserve(arena[marked + SIZE] + arena[other + SIZE])
        out: Ints = self.resolvents.items
        end: Int = self.resolvents.size
        for k in range(other + HEADER, other + HEADER + arena[other + SIZE]):
            literal: Int = arena[k]
            if literal >> 1 != pivot and not signs[literal] and values[literal] >= 0:
                if signs[literal ^ 1] or values[literal]:
                    return -1
                out[end] = literal
                end += 1
        for k in range(marked + HEADER, marked + HEADER + arena[marked + SIZE]):
            literal = arena[k]
            if literal >> 1 != pivot and values[literal] >= 0:
                if values[literal]:
                    return -1
                out[end] = literal
                end += 1
        out[end] = 0
        size: Int = end - self.resolvents.size
        self.resolvents.size = end + 1
        return size

    def eliminate(self, variable: Int) -> None:
        kernel: Kernel = self.kernel
        literals: Stack = self.editor.literals
        literals.size = 0
        for i in range(self.resolvents.size):
            if self.resolvents.items[i]:
                literals.push(self.resolvents.items[i])
                continue
            kernel.log(literals)
            if literals.size < 2:
                kernel.add(literals, 0)
            else:
                self.enlist(kernel.store.add(literals, 0))
            literals.size = 0
        for literal in range(2 * variable, 2 * variable + 2):
            row: Row = row_at(kernel.store.watches.rows, literal)
            for i in range(row.size):
                kernel.eliminated.keep(literal, kernel.store.arena.items, row.items[i])
                self.editor.delete(row.items[i])
            row.size = 0
        kernel.eliminated.remove(variable)

    def delete_learnts(self) -> None:
        """Delete the learnt clauses that mention an eliminated variable."""
        arena: Ints = self.kernel.store.arena.items
        for i in range(self.kernel.store.clauses.size):
            clause: Int = self.kernel.store.clauses.items[i]
            if arena[clause + INFO] & (LEARNT | DEAD) == LEARNT:
                for k in range(clause + HEADER, clause + HEADER + arena[clause + SIZE]):
                    if self.kernel.eliminated.gone[arena[k] >> 1]:
                        self.kernel.delete(clause)
                        break
