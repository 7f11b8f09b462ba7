"""Equivalent literals: those on a cycle of binary clauses give way to one of them.

The cycles are the strongly connected components of the implication graph, found without recursion
(Tarjan, "Depth-First Search and Linear Graph Algorithms"; Aspvall, Plass and Tarjan, "A Linear-Time
Algorithm for Testing the Truth of Certain Quantified Boolean Formulas").
"""

from __future__ import annotations

import cython

from engine.kernel.containers import Stack
from engine.kernel.core import Kernel
from engine.search.simplify.editor import Editor

if not cython.compiled:
    from engine.kernel.layout import DEAD, HEADER, INFO, SIZE
    from engine.kernel.memory import Flag, Int, Ints, Row, row_at

FINISHED = 0x7FFFFFFF


class Equivalences:
    def __init__(self, editor: Editor) -> None:
        self.editor = editor
        self.kernel = editor.kernel
        self.stand_ins = Stack()  # by literal: the one that replaces it, or 0
        self.low = Stack()  # by literal: the earliest visit that it reaches; 0 before its own
        self.component = Stack()
        self.found: Int = 0

    def find(self) -> Flag:
        """Look for equivalences, while the clauses are watched and at their fixpoint."""
        literals: Int = 2 * self.kernel.trail.variables + 2
        self.stand_ins.pad(literals)
        self.low.pad(literals)
        for literal in range(2, literals):
            if not self.low.items[literal] and not self.kernel.trail.values[literal]:
                self.explore(literal)
        return self.found > 0 and not self.kernel.refuted

    def explore(self, root: Int) -> None:
        low: Ints = self.low.items
        path = Stack()  # for each literal on it: itself, its visit, its place in its watch list
        literal: Int = root
        visit: Int = 0
        i: Int = 0
        while True:
            if not low[literal]:
                self.component.push(literal)
                low[literal] = visit = self.component.size
                i = 0
            row: Row = row_at(self.kernel.store.watches.rows, literal ^ 1)
            while i < row.size:
                if row.items[i + 1] < 0 and not self.kernel.trail.values[row.items[i]]:
                    if not low[row.items[i]]:
                        break
                    low[literal] = min(low[literal], low[row.items[i]])
                i += 2
            if i < row.size:
                path.push(literal)
                path.push(visit)
                path.push(i)
                literal = row.items[i]
                continue
            if low[literal] == visit:
                self.close(visit - 1)
            if path.size == 0:
                return
            i = path.pop()
            visit = path.pop()
            literal = path.pop()

    def close(self, start: Int) -> None:
        """Take a component off the stack. Its mirror image chooses the negated representative."""
        members: Ints = self.component.items
        chosen: Int = members[start]
        for i in range(start, self.component.size):
            self.low.items[members[i]] = FINISHED
            if self.rank(members[i]) < self.rank(chosen):
                chosen = members[i]
        for i in range(start, self.component.size):
            if members[i] == chosen ^ 1:
                self.editor.literals.size = 0
                self.editor.literals.push(chosen)
                self.kernel.log(self.editor.literals)
                self.kernel.refute()
            elif members[i] != chosen and self.editor.may_remove(members[i] >> 1):
                self.stand_ins.items[members[i]] = chosen
                self.found += 1
        self.component.size = start

    def rank(self, literal: Int) -> Int:
        """Variables that must stay come first."""
        return (literal >> 1) + (1 << 30 if self.editor.may_remove(literal >> 1) else 0)

    def substitute(self) -> None:
        """Rewrite the clauses, which must be detached."""
        kernel: Kernel = self.kernel
        literals: Stack = self.editor.literals
        for literal in range(2, self.stand_ins.size):
            if self.stand_ins.items[literal]:
                literals.size = 0
                literals.push(literal)
                literals.push(self.stand_ins.items[literal] ^ 1)
                kernel.log(literals)
                link: Int = kernel.store.explanation(literals)
                kernel.eliminated.keep(literal, kernel.store.arena.items, link)
                if literal & 1:
                    kernel.eliminated.remove(literal >> 1)
        for i in range(kernel.store.clauses.size):
            clause: Int = kernel.store.clauses.items[i]
            arena: Ints = kernel.store.arena.items
            if not arena[clause + INFO] & DEAD:
                for k in range(clause + HEADER, clause + HEADER + arena[clause + SIZE]):
                    if self.stand_ins.items[arena[k]]:
                        self.rewrite(clause)
                        break

    def rewrite(self, clause: Int) -> None:
        arena: Ints = self.kernel.store.arena.items
        signs: Ints = self.editor.signs.items
        literals: Stack = self.editor.literals
        literals.size = 0
        tautology: Flag = False
        for k in range(clause + HEADER, clause + HEADER + arena[clause + SIZE]):
            literal: Int = self.stand_ins.items[arena[k]] or arena[k]
            tautology |= signs[literal ^ 1] != 0
            if not signs[literal]:
                signs[literal] = 1
                literals.push(literal)
        for k in range(literals.size):
            signs[literals.items[k]] = 0
            self.editor.touched.items[literals.items[k] >> 1] = 1
        if tautology:
            self.editor.delete(clause)
        else:
            self.editor.overwrite(clause)
