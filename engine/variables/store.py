"""The domains of all of an engine's integers, in arrays, with one trail of bounds.

An integer x has a slot, and two sides: side 2 * slot is the lower bound of x, and the next is the
lower bound of -x. So a side only ever rises, and one piece of code serves both.

The literals `x <= c` and `x = c` are made on demand. Each is tied by clauses to its neighbours, so
at the clauses' fixpoint the literals agree with the bounds. A side rises only when the store is
told of a true literal, and each rise is an entry on the trail of bounds. A backjump unbinds a
suffix of those literals, so dropping their entries restores every bound.

After Feydy and Stuckey, "Lazy Clause Generation Reengineered".
"""

from __future__ import annotations

from bisect import bisect_right
from typing import Any

import cython

from engine.kernel.containers import LongStack, Stack, Table
from engine.kernel.problem import Problem
from engine.variables.evidence import Evidence

if not cython.compiled:
    from engine.kernel.layout import ENTRY, EQUALITY, LITERAL, PREVIOUS, SIDE, STEPS
    from engine.kernel.memory import Flag, Int, Long, Row, append_one, row_at

FREE_STEPS = 32  # on one branch; after these, a bound of a wide domain must take long steps
WIDE = 10000
LONG_STEP = 8  # a long step takes off at least this part of the domain
MANY_STEPS = 100  # past these, or so many literals of one variable, a new literal is counted
MANY_LITERALS = 20000


class Store:
    def __init__(self, problem: Problem, evidence: Evidence) -> None:
        self.problem = problem
        self.evidence = evidence
        self.trail = evidence.trail
        self.true: Int = 0  # the literal that always holds, once there is one
        self.owners: list[Any] = []  # by kernel variable: the variable that it speaks of, if any
        self.variables: list[Any] = []  # those that are not Boolean, by slot less one
        self.integers = Stack()  # their slots; the others belong to finite variables
        self.bounds, self.declared = LongStack(), LongStack()  # by side; slot 0 is the constant 0
        self.roots = LongStack()  # by side: its bound at level 0
        self.latest = Stack()  # by side: its entry
        self.entries, self.values = Stack(), LongStack()
        self.sides = Stack()  # by literal: the side that it bounds, EQUALITY, or 0
        self.meanings = LongStack()  # by literal: that bound, or the c of `x = c`
        self.orders, self.equalities = Table(), Table()  # by slot: `x <= c` and `x = c`, by c
        self.holes: dict[int, list[int]] = {}  # by slot: where each begins and ends, in order
        self.fixed: Int = 0  # so many of `integers` are known to be fixed
        self.fixed_at = Stack()  # an entry, and what `fixed` was before it
        self.add_slot(0, 0, 0)
        self.clear()

    def add_slot(self, slot: Int, low: Long, high: Long) -> None:
        self.bounds.pad(2 * slot + 2)
        self.declared.pad(2 * slot + 2)
        self.roots.pad(2 * slot + 2)
        self.latest.pad(2 * slot + 2)
        if slot >= self.orders.size:
            self.orders.grow(2 * slot + 16)
            self.equalities.grow(2 * slot + 16)
        self.bounds.items[2 * slot] = self.declared.items[2 * slot] = low
        self.bounds.items[2 * slot + 1] = self.declared.items[2 * slot + 1] = -high
        self.roots.items[2 * slot], self.roots.items[2 * slot + 1] = low, -high

    def add_integer(self, slot: Int, low: Long, high: Long, holes: list[Any]) -> None:
        """`holes` has the first value of each hole, and then the first value after it."""
        self.add_slot(slot, low, high)
        if holes:
            self.holes[slot] = holes
        self.integers.push(slot)
        if low < high:
            self.bound_literal(2 * slot, low + 1)  # marks its place among the variables

    def forget(self, first: Int, slots: Int) -> None:
        """Drop the slots after some, whose literals are those of the variables from one on."""
        del self.owners[first:], self.variables[slots:]
        self.sides.size = min(self.sides.size, 2 * first)
        while self.integers.size and self.integers.items[self.integers.size - 1] > slots:
            slot: Int = self.integers.pop()
            self.orders.rows[slot].size = 0
        self.holes.pop(slots + 1, None)

    def clear(self) -> None:
        for side in range(self.bounds.size):
            self.bounds.items[side], self.latest.items[side] = self.declared.items[side], 0
            self.roots.items[side] = self.declared.items[side]
        self.entries.size = self.values.size = self.fixed_at.size = self.fixed = 0
        self.entries.pad(ENTRY)
        self.values.pad(1)

    # The trail of bounds

    def notice(self, literal: Int) -> Flag:
        """A bound literal has become true. Whether its side has risen."""
        side: Int = self.sides.items[literal]
        value: Long = self.meanings.items[literal]
        if value <= self.bounds.items[side] or value > -self.bounds.items[side ^ 1]:
            return False  # in the second case the clauses will find the contradiction
        entry: Int = self.entries.size
        previous: Int = self.latest.items[side]
        if entry + ENTRY > self.entries.capacity:
            self.entries.reserve(ENTRY)
        self.values.push(value)
        self.entries.items[entry + SIDE] = side
        self.entries.items[entry + LITERAL] = literal
        self.entries.items[entry + PREVIOUS] = previous
        self.entries.items[entry + STEPS] = self.entries.items[previous + STEPS] + 1
        self.entries.size = entry + ENTRY
        self.latest.items[side], self.bounds.items[side] = entry, value
        if self.trail.level == 0:
            self.roots.items[side] = value
        return True

    def undo(self) -> None:
        """Call as soon as the kernel's trail has been cut."""
        entry: Int = self.entries.size - ENTRY
        while entry and self.trail.values[self.entries.items[entry + LITERAL]] == 0:
            side: Int = self.entries.items[entry + SIDE]
            self.latest.items[side] = self.entries.items[entry + PREVIOUS]
            self.bounds.items[side] = self.value_of(self.latest.items[side], side)
            entry -= ENTRY
        self.entries.size, self.values.size = entry + ENTRY, entry // ENTRY + 1
        while self.fixed_at.size and self.fixed_at.items[self.fixed_at.size - 2] > entry:
            self.fixed = self.fixed_at.pop()
            self.fixed_at.size -= 1

    def value_of(self, entry: Int, side: Int) -> Long:
        return self.values.items[entry // ENTRY] if entry else self.declared.items[side]

    def visible(self, side: Int) -> Int:
        """The side's entry at the horizon."""
        entry: Int = self.latest.items[side]
        while entry and (
            self.trail.positions[self.entries.items[entry + LITERAL] >> 1] >= self.evidence.horizon
        ):
            entry = self.entries.items[entry + PREVIOUS]
        return entry

    def peek(self, side: Int) -> Long:
        return self.value_of(self.visible(side), side)

    def support(self, side: Int) -> Int:
        """The literal behind a side's bound at the horizon, or 0 for a declared bound."""
        return self.entries.items[self.visible(side) + LITERAL]

    def read(self, side: Int) -> Long:
        """As `peek`, but the running goal has now seen it. Nothing changes, so anyone may ask."""
        entry: Int = self.visible(side)
        value: Long = self.value_of(entry, side)
        if self.evidence.task is None:  # there may be bindings that it has not been told of
            for i in range(self.evidence.scanned, self.trail.size):
                literal: Int = self.trail.literals[i]
                if literal < self.sides.size and self.sides.items[literal] == side:
                    value = max(value, self.meanings.items[literal])
        elif entry and not self.evidence.steady:
            self.evidence.see(self.entries.items[entry + LITERAL])
        return value

    def is_fixed(self, slot: Int) -> Flag:
        return self.bounds.items[2 * slot] == -self.bounds.items[2 * slot + 1]

    def first_unfixed(self) -> Int:
        """The slot of the first integer that has several values left, or 0."""
        known: Int = self.fixed
        while self.fixed < self.integers.size and self.is_fixed(self.integers.items[self.fixed]):
            self.fixed += 1
        if self.fixed > known:
            self.fixed_at.push(self.entries.size - ENTRY)
            self.fixed_at.push(known)
        return self.integers.items[self.fixed] if self.fixed < self.integers.size else 0

    def is_creeping(self, side: Int, value: Long) -> Flag:
        """Whether a rise to a value within the bounds is one more short step over a wide domain."""
        if self.entries.items[self.latest.items[side] + STEPS] < FREE_STEPS:
            return False
        low: Long = self.bounds.items[side] >> 1  # halved, since the width could overflow
        half: Long = (-self.bounds.items[side ^ 1] >> 1) - low
        return half > WIDE // 2 and (value >> 1) - low < half // LONG_STEP

    # Literals

    def place(self, slot: Int, value: Long) -> Int:
        """Among a slot's `x <= c`, the first that `x <= value` entails. Not for the greatest x."""
        row: Row = row_at(self.orders.rows, slot)
        # There is at most one for each value, so where most exist there is little to search.
        above: Long = -self.declared.items[2 * slot + 1] - 1 - value
        below: Long = value - self.declared.items[2 * slot]
        start: Int = row.size - 1 - above if above < row.size else 0
        end: Int = below if below < row.size else row.size
        while start < end:
            middle: Int = (start + end) >> 1
            if self.meanings.items[row.items[middle] ^ 1] > value:
                end = middle
            else:
                start = middle + 1
        return start

    def entailing(self, side: Int, value: Long) -> Int:
        """The weakest literal there is that takes a side to a value within its range, or 0."""
        row: Row = row_at(self.orders.rows, side >> 1)
        if not side & 1:
            i: Int = self.place(side >> 1, value - 1)
            return row.items[i] ^ 1 if i < row.size else 0
        i = self.place(side >> 1, -value)
        if i < row.size and self.meanings.items[row.items[i]] >= value:
            return row.items[i]
        return row.items[i - 1] if i else 0

    def rounded(self, side: Int, value: Long) -> Long:
        """The greatest bound that has a literal, up to a value within a side's range."""
        row: Row = row_at(self.orders.rows, side >> 1)
        i: Int = self.place(side >> 1, -value if side & 1 else value - 1)
        if side & 1:
            return self.meanings.items[row.items[i]] if i < row.size else self.declared.items[side]
        if i == row.size or -self.meanings.items[row.items[i]] >= value:
            i -= 1
        return self.meanings.items[row.items[i] ^ 1] if i >= 0 else self.declared.items[side]

    def bound_literal(self, side: Int, value: Long) -> Int:
        """The literal that a side is at least a value."""
        if value <= self.declared.items[side]:
            return self.true
        if value > -self.declared.items[side ^ 1]:
            return self.true ^ 1
        most: Long = -value if side & 1 else value - 1
        row: Row = row_at(self.orders.rows, side >> 1)
        i: Int = self.place(side >> 1, most)
        if i < row.size and -self.meanings.items[row.items[i]] <= most:
            return row.items[i] ^ (~side & 1)
        if not self.evidence.access.is_inside():
            return self.evidence.access.change(self.bound_literal, (side, value))  # type: ignore[no-any-return]
        return self.new_order(side >> 1, most, i) ^ (~side & 1)

    def new_order(self, slot: Int, most: Long, i: Int) -> Int:
        """Make `x <= most`, whose place is i."""
        following: Long = most + 1
        if self.holes and slot in self.holes:
            most, following = self.floor(slot, most), self.ceiling(slot, following)
        code: Int = self.new_literal(slot)
        self.sides.items[code], self.meanings.items[code] = 2 * slot + 1, -most
        self.sides.items[code + 1], self.meanings.items[code + 1] = 2 * slot, following
        row: Row = row_at(self.orders.rows, slot)
        if i:
            self.problem.add_short(row.items[i - 1] ^ 1, code, 0)
        if i < row.size:
            self.problem.add_short(code ^ 1, row.items[i], 0)
        insert(row, i, code)
        return code

    def equality_place(self, slot: Int, value: Long) -> Int:
        """Among a slot's `x = c`, the first whose c is at least a value."""
        row: Row = row_at(self.equalities.rows, slot)
        start: Int = 0
        end: Int = row.size
        while start < end:
            middle: Int = (start + end) >> 1
            if self.meanings.items[row.items[middle]] >= value:
                end = middle
            else:
                start = middle + 1
        return start

    def known_equality(self, slot: Int, value: Long) -> Int:
        """The literal `x = value` if it has been made, and else 0."""
        row: Row = row_at(self.equalities.rows, slot)
        i: Int = self.equality_place(slot, value)
        return row.items[i] if i < row.size and self.meanings.items[row.items[i]] == value else 0

    def equality(self, slot: Int, value: Long) -> Int:
        """The literal `x = value`. At either end of the domain it is a bound literal."""
        code: Int = self.known_equality(slot, value)
        if code:
            return code
        if not self.is_declared(slot, value):
            return self.true ^ 1
        if value == self.declared.items[2 * slot]:
            return self.bound_literal(2 * slot + 1, -value)
        if value == -self.declared.items[2 * slot + 1]:
            return self.bound_literal(2 * slot, value)
        if not self.evidence.access.is_inside():
            return self.evidence.access.change(self.equality, (slot, value))  # type: ignore[no-any-return]
        at_most: Int = self.bound_literal(2 * slot + 1, -value)
        at_least: Int = self.bound_literal(2 * slot, value)
        code = self.new_literal(slot)
        self.sides.items[code] = self.sides.items[code + 1] = EQUALITY
        self.meanings.items[code] = self.meanings.items[code + 1] = value
        self.problem.add_short(code ^ 1, at_most, 0)
        self.problem.add_short(code ^ 1, at_least, 0)
        self.problem.add_short(code, at_most ^ 1, at_least ^ 1)
        insert(row_at(self.equalities.rows, slot), self.equality_place(slot, value), code)
        return code

    def new_literal(self, slot: Int) -> Int:
        if self.evidence.task is not None or self.trail.level:
            self.count_step(slot)
        code: Int = self.fresh_for(self.variables[slot - 1])
        self.sides.pad(code + 2)
        self.meanings.pad(code + 2)
        return code

    def fresh_for(self, owner: Any) -> Int:
        """A new literal that says something about a variable that is not Boolean."""
        code: Int = self.problem.fresh()
        while len(self.owners) < code >> 1:
            self.owners.append(None)
        self.owners.append(owner)
        return code

    def count_step(self, slot: Int) -> None:
        """The search is about to make a literal. There is a limit on those of creeping bounds."""
        steps: Int = max(
            self.entries.items[self.latest.items[2 * slot] + STEPS],
            self.entries.items[self.latest.items[2 * slot + 1] + STEPS],
        )
        if (steps >= MANY_STEPS or self.orders.rows[slot].size > MANY_LITERALS) and (
            -self.declared.items[2 * slot + 1] - MANY_LITERALS > self.declared.items[2 * slot]
        ):
            self.problem.kernel.limits.creep(self.variables[slot - 1])

    def weakest(self, side: Int, value: Long) -> Int:
        """For a reason: the weakest true literal that takes a side to a value, or 0 if none does.

        It makes no literal, and looks no further than the horizon.
        """
        if value <= self.declared.items[side]:
            return self.true
        entry: Int = self.visible(side)
        if self.value_of(entry, side) < value:
            return 0
        previous: Int = self.entries.items[entry + PREVIOUS]
        while previous and self.values.items[previous // ENTRY] >= value:
            entry, previous = previous, self.entries.items[previous + PREVIOUS]
        first: Int = self.entries.items[entry + LITERAL]
        if self.values.items[entry // ENTRY] == value or self.trail.levels[first >> 1] == 0:
            return first
        weaker: Int = self.entailing(side, value)
        # One that was made deeper in the search was also bound there.
        if self.evidence.holds(weaker) and (
            self.trail.levels[weaker >> 1] <= self.trail.levels[first >> 1]
        ):
            return weaker
        return first

    def literals(self, slot: Int) -> list[int]:
        orders: Row = row_at(self.orders.rows, slot)
        equalities: Row = row_at(self.equalities.rows, slot)
        return [orders.items[i] for i in range(orders.size)] + [
            equalities.items[i] for i in range(equalities.size)
        ]

    def value_in(self, slot: Int, truths: bytes) -> Long:
        """An integer's value in a snapshot. Literals that were made since are passed over."""
        row: Row = row_at(self.orders.rows, slot)
        if row.size and row.items[0] >> 1 >= len(truths):
            raise IndexError(slot)
        found: Long = -self.declared.items[2 * slot + 1]
        start: Int = 0
        end: Int = row.size
        while start < end:  # bisect for the first true literal
            middle: Int = (start + end) >> 1
            i: Int = middle
            while i < end and row.items[i] >> 1 >= len(truths):
                i += 1
            if i == end:
                end = middle
            elif truths[row.items[i] >> 1]:
                found, end = -self.meanings.items[row.items[i]], middle
            else:
                start = i + 1
        return found

    # Holes

    def is_declared(self, slot: Int, value: Long) -> Flag:
        if not self.declared.items[2 * slot] <= value <= -self.declared.items[2 * slot + 1]:
            return False
        return not self.holes or self.floor(slot, value) == value

    def floor(self, slot: Int, value: Any) -> Any:
        """The greatest value that is in no hole and at most this one."""
        ends = self.holes.get(slot, ())
        i: Int = bisect_right(ends, value) if ends else 0
        return ends[i - 1] - 1 if i & 1 else value

    def ceiling(self, slot: Int, value: Any) -> Any:
        ends = self.holes.get(slot, ())
        i: Int = bisect_right(ends, value) if ends else 0
        return ends[i] if i & 1 else value

    def in_holes(self, slot: Int, low: Long, high: Long) -> Long:
        """How many values between two of the domain's are in holes."""
        count: Long = 0
        if self.holes:
            ends = self.holes.get(slot, ())
            for i in range(bisect_right(ends, low), bisect_right(ends, high), 2):
                count += ends[i + 1] - ends[i]
        return count

    def missing(self, slot: Int, low: Long, high: Long) -> Long:
        """The same, with those that have been removed."""
        count: Long = self.in_holes(slot, low, high)
        row: Row = row_at(self.equalities.rows, slot)
        for k in range(self.equality_place(slot, low + 1), row.size):
            code: Int = row.items[k]
            if self.meanings.items[code] >= high:
                break
            if self.evidence.holds(code ^ 1):
                self.evidence.see(code ^ 1)
                count += 1
        return count


def insert(row: Row, place: Int, item: Int) -> None:
    append_one(row, item)
    for i in range(row.size - 1, place, -1):
        row.items[i] = row.items[i - 1]
    row.items[place] = item
