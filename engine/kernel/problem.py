"""The clauses as they were written, and their way into the kernel.

The kernel's store is a working copy, which search adds to and simplification rewrites. This record
only ever grows, a whole clause at a time, so `rebuild` can always start again from it: for a
strategy that must see the formula as written, or after an exception struck at any point.
"""

from __future__ import annotations

from collections.abc import Sequence

import cython

from engine.kernel.containers import Sorter, Stack
from engine.kernel.core import Kernel
from engine.kernel.formula import Cnf
from engine.kernel.numbering import Numbering

if not cython.compiled:
    from engine.kernel.layout import MAX_VARIABLE
    from engine.kernel.memory import (
        Bytes,
        Flag,
        Int,
        Ints,
        Long,
        Row,
        Rows,
        prefetch,
        prefetch_byte,
        prefetch_row,
        resize_row,
        row_at,
    )

PARTIAL_RESTORES = 16  # each scans all eliminated clauses, so after this many they all come back
AHEAD = 32  # how many literals ahead of its use memory is prefetched


class Sealed(BaseException):
    """A variable was asked for while the problem was sealed. Nothing has changed."""


class Problem:
    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.written = Stack()  # literals, each clause followed by 0
        self.count: Int = 0
        self.erased: set[int] = set()
        self.selectors: list[int] = []  # retired, and so false for good
        self.clause = Stack()
        self.restores: Int = 0
        self.sealed: Flag = False  # while a trace reads a lazy reason: it must leave no mark

    def fresh(self) -> Int:
        """The positive literal of a new variable with the next number."""
        if self.sealed:
            raise Sealed
        if self.kernel.numbering.highest >= MAX_VARIABLE:
            limit: object = MAX_VARIABLE
            raise ValueError(f"no new variable: the limit of {limit:,} has been reached")
        return 2 * self.kernel.new_variable(self.kernel.numbering.highest + 1)

    def literal(self, number: Int) -> Int:
        """The literal for a checked DIMACS number. A new number creates its variable."""
        variable: Int = self.kernel.numbering.variable(abs(number))
        if variable == 0:
            variable = self.kernel.new_variable(abs(number))
        return 2 * variable + (number < 0)

    def literals(self, numbers: Sequence[int]) -> list[int]:
        return [self.literal(number) for number in numbers]

    def add_numbers(self, numbers: Sequence[int]) -> None:
        self.add([self.literal(number) for number in numbers])

    def add(self, literals: Sequence[int]) -> None:
        """Add a clause of kernel literals, at any level."""
        self.written.reserve(len(literals) + 1)
        start: Int = self.written.size
        end: Int = start
        for literal in literals:
            self.written.items[end] = literal
            end += 1
        self.written.items[end] = 0
        self.written.size = end + 1
        self.count += 1
        self.load(self.written, start)

    def add_short(self, first: Int, second: Int, third: Int) -> None:
        """As `add`, for two or three literals of variables that are distinct and not eliminated."""
        self.clause.size = 0
        self.clause.push(first)
        self.clause.push(second)
        if third:
            self.clause.push(third)
        self.written.reserve(4)
        for i in range(self.clause.size):
            self.written.items[self.written.size + i] = self.clause.items[i]
        self.written.items[self.written.size + self.clause.size] = 0
        self.written.size += self.clause.size + 1
        self.count += 1
        self.kernel.add(self.clause, 0)

    def add_all(self, formula: Cnf) -> None:
        numbers: Ints = formula.numbers.items
        size: Int = formula.numbers.size
        self.written.reserve(size)
        self.create_variables(formula)
        start: Int = self.written.size
        for i in range(size):
            self.poll(i)
            self.written.items[start + i] = self.literal(numbers[i]) if numbers[i] else 0
        self.written.size += size
        self.count += formula.count
        self.kernel.store.arena.reserve(size + 3 * formula.count)
        if formula.count > self.kernel.trail.variables:
            self.size_watch_lists(start)
        self.load(self.written, start)

    def size_watch_lists(self, start: Int) -> None:
        """Grow each list once for the clauses from an offset on, and not many times by steps."""
        counts = Stack()
        counts.pad(2 * self.kernel.trail.variables + 2)
        place: Int = 0
        for i in range(start, self.written.size):
            self.poll(i)
            literal: Int = self.written.items[i]
            counts.items[literal] += place < 2
            place = place + 1 if literal else 0
        for literal in range(2, counts.size):
            self.poll(literal)
            row: Row = row_at(self.kernel.store.watches.rows, literal)
            needed: Long = counts.items[literal]
            needed = row.size + 2 * needed
            if needed > row.capacity:
                resize_row(row, needed)

    def create_variables(self, formula: Cnf) -> None:
        """Make a formula's new variables in the order of their numbers, which tends to matter."""
        met, new = Numbering(), Stack()
        for i in range(formula.numbers.size):
            self.poll(i)
            number: Int = abs(formula.numbers.items[i])
            if number and not self.kernel.numbering.variable(number) and not met.variable(number):
                met.enter(number, 1)
                new.push(number)
        sorter = Sorter()
        sorter.start(new.size)
        for i in range(new.size):
            sorter.add(new.items[i], new.items[i])
        sorter.sort_into(new.items, 0)
        self.kernel.reserve(new.size)
        for i in range(new.size):
            self.poll(i)
            self.kernel.new_variable(new.items[i])

    def poll(self, step: Int) -> None:
        """Let Ctrl-C and other threads through, now and then in a long loop."""
        if step & 16383 == 16383:
            self.kernel.access.call_back(self.kernel.limits.expired, ())

    def load(self, clauses: Stack, start: Int) -> None:
        """Put clauses, each followed by 0, in the store. Repeats and tautologies are dropped."""
        if self.kernel.eliminated.count:
            self.restore(clauses, start)
        clause: Stack = self.clause
        marks: Bytes = self.kernel.trail.marks
        tautology: Flag = False
        clause.size = 0
        for i in range(start, clauses.size):
            self.poll(i - start)
            if cython.compiled and i + 2 * AHEAD < clauses.size:
                self.fetch(clauses.items[i + 2 * AHEAD], clauses.items[i + AHEAD])
            literal: Int = clauses.items[i]
            if literal:
                # Analysis may be under way, and owns the low bits of the marks.
                sign: Int = 32 << (literal & 1)
                if not marks[literal >> 1] & 96:
                    marks[literal >> 1] |= sign
                    clause.push(literal)
                tautology |= not marks[literal >> 1] & sign
                continue
            for k in range(clause.size):
                marks[clause.items[k] >> 1] &= 31
            if not tautology:
                self.kernel.add(clause, 0)
            clause.size, tautology = 0, False

    def fetch(self, later: Int, sooner: Int) -> None:
        """Ask early for what loading two literals will touch. A list is found through its row."""
        rows: Rows = self.kernel.store.watches.rows
        prefetch_byte(self.kernel.trail.marks, later >> 1)
        prefetch_byte(self.kernel.trail.values, later)
        prefetch_row(rows, later)
        prefetch(rows[sooner].items, rows[sooner].size)

    def restore(self, literals: Stack, start: Int) -> None:
        """Bring back the eliminated variables among some literals. Only at level 0."""
        wanted = Stack()
        for i in range(start, literals.size):
            if self.kernel.eliminated.gone[literals.items[i] >> 1]:
                wanted.push(literals.items[i])
        if wanted.size:
            self.restores += 1
            if self.restores > PARTIAL_RESTORES:
                self.restore_all()
            else:
                self.load(self.kernel.eliminated.take_back(wanted), 0)

    def restore_all(self) -> None:
        if self.kernel.eliminated.count:
            wanted = Stack()
            for variable in range(1, self.kernel.trail.variables + 1):
                wanted.push(2 * variable)
            self.load(self.kernel.eliminated.take_back(wanted), 0)

    def freeze(self, literals: Stack) -> None:
        """Keep some literals' variables in the formula from now on."""
        for i in range(literals.size):
            self.kernel.eliminated.frozen[literals.items[i] >> 1] = 1
        if self.kernel.eliminated.count:
            self.restore(literals, 0)

    def rebuild(self, without: Sequence[int] = ()) -> None:
        """Forget all that was learnt or simplified, and leave out the clauses at some offsets."""
        self.kernel.clear()
        self.load(self.standing(without), 0)
        for selector in self.selectors:
            self.kernel.add_fact(selector ^ 1)

    def erase(self, offset: Int) -> None:
        """Take back the clause that was written at an offset, from the next rebuild on."""
        self.erased.add(offset)
        self.count -= 1

    def standing(self, without: Sequence[int]) -> Stack:
        """The written clauses, but for those that are erased or at some offsets."""
        omitted = self.erased.union(without)
        if not omitted:
            return self.written
        clauses = Stack()
        start: Int = 0
        for i in range(self.written.size):
            if start not in omitted:
                clauses.push(self.written.items[i])
            if self.written.items[i] == 0:
                start = i + 1
        return clauses

    def as_written(self) -> Cnf:
        formula = Cnf((), self.kernel.numbering.highest)
        clauses: Stack = self.standing(())
        for i in range(clauses.size):
            formula.push(self.kernel.numbering.number(clauses.items[i]))
        return formula
