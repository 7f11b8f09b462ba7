"""Finding the clauses that define a variable as an AND or an if-then-else of others.

To eliminate a defined variable it is enough to resolve its definition with its other clauses
(Eén and Biere, "Effective Preprocessing in SAT through Variable and Clause Elimination").
"""

from __future__ import annotations

import cython

from engine.kernel.containers import Stack
from engine.search.simplify.editor import Editor

if not cython.compiled:
    from engine.kernel.layout import HEADER, SIZE
    from engine.kernel.memory import Flag, Int, Ints, Row, row_at

MAX_CHOICES = 40  # the search for an if-then-else is quadratic in the clauses of a literal


class Gates:
    """Moves a definition to the front of the two occurrence lists of its variable."""

    def __init__(self, editor: Editor) -> None:
        self.editor = editor
        self.store = editor.kernel.store
        self.counts = Stack()  # by sign: how many clauses at the front are the definition
        self.counts.pad(2)

    def find(self, variable: Int) -> Flag:
        self.counts.items[0] = self.counts.items[1] = 0
        literal: Int = 2 * variable
        return self.find_and(literal) or self.find_and(literal ^ 1) or self.find_choice(literal)

    def take(self, literal: Int, index: Int) -> None:
        items: Ints = self.store.watches.rows[literal].items
        front: Int = self.counts.items[literal & 1]
        items[front], items[index] = items[index], items[front]
        self.counts.items[literal & 1] += 1

    def partner(self, clause: Int, literal: Int) -> Int:
        """The other literal of a binary clause, or 0."""
        arena: Ints = self.store.arena.items
        if arena[clause + SIZE] != 2:
            return 0
        return arena[clause + HEADER] ^ arena[clause + HEADER + 1] ^ literal

    def find_and(self, output: Int) -> Flag:
        """The clauses (~output a), (~output b), ... and (output ~a ~b ...)."""
        arena: Ints = self.store.arena.items
        signs: Ints = self.editor.signs.items
        bases: Row = row_at(self.store.watches.rows, output)
        implied: Row = row_at(self.store.watches.rows, output ^ 1)
        for i in range(implied.size):
            signs[self.partner(implied.items[i], output ^ 1)] = 1
        base: Int = 0
        for i in range(bases.size):
            k: Int = bases.items[i] + HEADER
            end: Int = k + arena[bases.items[i] + SIZE]
            while k < end and (arena[k] == output or signs[arena[k] ^ 1]):
                k += 1
            if k == end:
                base = bases.items[i]
                self.take(output, i)
                break
        for i in range(implied.size):
            signs[self.partner(implied.items[i], output ^ 1)] = 0
        if base:
            self.editor.mark(base, 1)
            for i in range(implied.size):
                if signs[self.partner(implied.items[i], output ^ 1) ^ 1]:
                    self.take(output ^ 1, i)
            self.editor.mark(base, 0)
        return base != 0

    def find_choice(self, output: Int) -> Flag:
        """The clauses (output c t), (output ~c e), (~output c ~t) and (~output ~c ~e)."""
        arena: Ints = self.store.arena.items
        row: Row = row_at(self.store.watches.rows, output)
        if max(row.size, self.store.watches.rows[output ^ 1].size) > MAX_CHOICES:
            return False
        for i in range(row.size):
            clause: Int = row.items[i]
            if arena[clause + SIZE] != 3:
                continue
            for k in range(clause + HEADER, clause + HEADER + 3):
                condition: Int = arena[k]
                if condition == output:
                    continue
                then: Int = self.third(clause, output, condition)
                mirror: Int = self.ternary(output ^ 1, condition, then ^ 1)
                if mirror < 0:
                    continue
                for j in range(i + 1, row.size):
                    otherwise: Int = self.third(row.items[j], output, condition ^ 1)
                    last: Int = self.ternary(output ^ 1, condition ^ 1, otherwise ^ 1)
                    if last >= 0:
                        self.take(output, i)
                        self.take(output, j)
                        self.take(output ^ 1, min(mirror, last))
                        self.take(output ^ 1, max(mirror, last))
                        return True
        return False

    def third(self, clause: Int, first: Int, second: Int) -> Int:
        """The last literal of a clause of `first`, if it is ternary and has `second`; or else 0."""
        arena: Ints = self.store.arena.items
        if arena[clause + SIZE] != 3:
            return 0
        a, b, c = arena[clause + HEADER], arena[clause + HEADER + 1], arena[clause + HEADER + 2]
        return a ^ b ^ c ^ first ^ second if second in (a, b, c) else 0

    def ternary(self, first: Int, second: Int, third: Int) -> Int:
        """Where the clause of three literals is in the first one's list, or -1."""
        row: Row = row_at(self.store.watches.rows, first)
        if third > 1:
            self.editor.ticks += row.size >> 1
            for i in range(row.size):
                if self.third(row.items[i], first, second) == third:
                    return i
        return -1
