"""The trail: the bindings in the order in which they were made, and their implication records.

A binding's record is its level, its position (from which the sublevel follows) and its reason.
The literals of a reason all lie earlier on the trail, so undoing a suffix leaves every remaining
record whole. A record means something only while its variable is bound.

A fact found deep in the search lies among that level's bindings but has level 0, so that analysis
passes over it. The kernel binds it again after each backjump.
"""

from __future__ import annotations

import cython

from engine.kernel.containers import Stack

if not cython.compiled:
    from engine.kernel.layout import DECISION
    from engine.kernel.memory import (
        Bytes,
        Int,
        Ints,
        new_bytes,
        new_ints,
        release,
        resized_bytes,
        resized_ints,
    )


class Trail:
    def __init__(self) -> None:
        self.variables: Int = 0
        self.capacity: Int = 0  # the arrays have room for the variables below this
        self.values: Bytes = new_bytes(0)  # by literal: 1 true, -1 false, 0 unbound
        self.levels: Ints = new_ints(0)
        self.positions: Ints = new_ints(0)
        self.reasons: Ints = new_ints(0)
        self.marks: Bytes = new_bytes(0)  # by variable: scratch space, zero between uses
        self.literals: Ints = new_ints(0)
        self.size: Int = 0
        self.head: Int = 0  # the clauses have seen the bindings before this
        self.level: Int = 0
        self.starts = Stack()  # starts[n] is the size that level n had when n + 1 was opened

    def __dealloc__(self) -> None:
        release(self.values)
        release(self.levels)
        release(self.positions)
        release(self.reasons)
        release(self.marks)
        release(self.literals)

    def grow(self, capacity: Int) -> None:
        old: Int = self.capacity
        self.values = resized_bytes(self.values, 2 * old, 2 * capacity)
        self.levels = resized_ints(self.levels, old, capacity)
        self.positions = resized_ints(self.positions, old, capacity)
        self.reasons = resized_ints(self.reasons, old, capacity)
        self.marks = resized_bytes(self.marks, old, capacity)
        self.literals = resized_ints(self.literals, old, capacity)
        self.capacity = capacity

    def bind(self, literal: Int, reason: Int) -> None:
        """Make an unbound literal true."""
        variable: Int = literal >> 1
        position: Int = self.size
        self.levels[variable] = self.level
        self.positions[variable] = position
        self.reasons[variable] = reason
        self.literals[position] = literal
        self.size = position + 1
        self.values[literal] = 1
        self.values[literal ^ 1] = -1

    def open_level(self) -> None:
        self.starts.push(self.size)
        self.level += 1

    def decide(self, literal: Int) -> None:
        self.open_level()
        self.bind(literal, DECISION)

    def undo(self, level: Int) -> None:
        """Unbind everything above a level, which must be below the current one."""
        values: Bytes = self.values
        literals: Ints = self.literals
        start: Int = self.starts.items[level]
        for i in range(start, self.size):
            literal: Int = literals[i]
            values[literal] = 0
            values[literal ^ 1] = 0
        self.size = start
        self.head = min(self.head, start)
        self.level = level
        self.starts.size = level

    def clear(self) -> None:
        """Unbind everything, trusting nothing: an exception may have cut a binding short."""
        for variable in range(self.capacity):
            self.values[2 * variable] = 0
            self.values[2 * variable + 1] = 0
            self.marks[variable] = 0
        self.size = self.head = self.level = self.starts.size = 0

    def decision(self, level: Int) -> Int:
        """The literal that was decided at a level from 1 up, or 0 if it has none."""
        start: Int = self.starts.items[level - 1]
        end: Int = self.size if level == self.level else self.starts.items[level]
        if start < end and self.reasons[self.literals[start] >> 1] == DECISION:
            return self.literals[start]
        return 0

    def facts(self) -> Int:
        """The size of level 0."""
        return self.starts.items[0] if self.level else self.size

    def value(self, literal: Int) -> Int:
        return self.values[literal]

    def record(self, literal: Int) -> tuple[int, int, int, int]:
        """The level, sublevel, position and reason of a bound literal."""
        level: Int = self.levels[literal >> 1]
        position: Int = self.positions[literal >> 1]
        start: Int = self.starts.items[level - 1] if level else 0
        return level, position - start, position, self.reasons[literal >> 1]

    def bindings(self, start: Int) -> list[int]:
        return [self.literals[i] for i in range(start, self.size)]
