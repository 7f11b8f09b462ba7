"""The kernel: one trail and one propagation loop, which every strategy shares.

Clauses may arrive at any level. One that is unit or false on arrival may have been so at a lower
level already, where its watches never heard of it. Such a clause is `late`: it is looked at again
after each backjump, until its second watch is unbound and the watchers' invariant takes over.
"""

from __future__ import annotations

from typing import Any

import cython

from engine.kernel.access import Access
from engine.kernel.clauses import ClauseStore
from engine.kernel.containers import Sorter, Stack
from engine.kernel.eliminated import Eliminated
from engine.kernel.errors import Overrun
from engine.kernel.history import History
from engine.kernel.hooks import Extension, Heuristic
from engine.kernel.limits import Limits
from engine.kernel.numbering import Numbering
from engine.kernel.proof import Proof
from engine.kernel.trail import Trail
from engine.kernel.watchers import Watchers

if not cython.compiled:
    from engine.kernel.layout import DEAD, EXPLANATION, FACT, FIXPOINT, HEADER, INFO, LEARNT, SIZE
    from engine.kernel.memory import Flag, Int, Ints, Long

POLL_TICKS = 8192  # a few milliseconds interpreted


class Kernel:
    def __init__(self, framed: Flag) -> None:
        self.trail = Trail()
        self.store = ClauseStore(self.trail)
        self.watchers = Watchers(self.store, framed)
        self.history = History(self.trail)
        self.numbering = Numbering()
        self.eliminated = Eliminated()
        self.access = Access()
        self.limits = Limits()
        self.proof: Proof | None = None
        self.logged_facts: Int = 0
        self.extension: Extension | None = None
        self.heuristic: Heuristic | None = None
        self.observer: Any = None  # a callable that is told of each step, while tracing
        self.conflict: Int = FIXPOINT  # a false clause, which stands until a backjump
        self.refuted: Flag = False
        self.late = Stack()
        self.late_facts = Stack()
        self.pinned = Stack()  # clauses that a search refers to; kept up to date when they move
        self.scratch = Stack()
        self.sorter = Sorter()
        self.learnt_from: Flag = False  # the store holds more than the formula as written
        self.simplified: Flag = False  # and no longer all of it
        self.searching: Flag = False  # limits and `interrupt()` apply
        self.halted: Flag = False
        self.interruption: BaseException | None = None  # raised once the search has wound down
        self.next_poll: Long = 0  # in ticks
        self.steps_to_poll: Int = 0
        self.conflict_limit: Long = -1
        self.decisions: Long = 0
        self.conflicts: Long = 0
        self.restarts: Long = 0
        self.backjumps: Long = 0
        self.skipped: Long = 0
        self.undos: Long = 0
        self.reserve(1)

    def reserve(self, more: Int) -> None:
        """Make room for more variables."""
        capacity: Int = self.trail.variables + more + 1
        if capacity > self.trail.capacity:
            capacity = max(capacity, self.trail.capacity + self.trail.capacity // 2)
            self.store.watches.grow(2 * capacity)
            self.eliminated.grow(capacity)
            self.trail.grow(capacity)

    def new_variable(self, number: Int) -> Int:
        """Make the variable with an unused DIMACS number, or a selector if that is 0."""
        self.reserve(1)
        self.numbering.numbers.reserve(1)
        variable: Int = self.trail.variables + 1
        if number:
            self.numbering.enter(number, variable)
            self.numbering.ascending &= number > self.numbering.highest
            self.numbering.highest = max(self.numbering.highest, number)
        self.numbering.numbers.items[variable] = number
        self.numbering.numbers.size = variable + 1
        self.trail.variables = variable
        return variable

    def propagate(self) -> Int:
        """The propagation loop. Returns a false clause, FIXPOINT or HALTED.

        The clauses reach their fixpoint before the extension has a turn.
        """
        outcome: Int = self.conflict
        while outcome == FIXPOINT:
            outcome = self.watchers.propagate()
            if outcome != FIXPOINT or self.extension is None:
                break
            if self.observer is not None:
                self.observer("propagated", FIXPOINT)
            outcome = self.extension.propagate()
            if self.trail.head == self.trail.size:
                break
        return self.conclude(outcome)

    def propagate_clauses(self) -> Int:
        """As `propagate`, leaving the extension for later."""
        return self.conclude(self.conflict or self.watchers.propagate())

    def conclude(self, outcome: Int) -> Int:
        if outcome > 0:
            self.conflict = outcome
            if self.trail.level == 0:
                self.refute()
        if self.observer is not None:
            self.observer("propagated", outcome)
        return outcome

    def decide(self, literal: Int) -> None:
        """Open a level and bind an unbound literal, or nothing if that is 0. Only at a fixpoint."""
        if literal:
            self.trail.decide(literal)
        else:
            self.trail.open_level()
        if self.observer is not None:
            self.observer("decided", literal)

    def backjump(self, level: Int) -> None:
        """Undo the levels above one. Late clauses may then bind more, so propagate next."""
        if level >= self.trail.level:
            return
        if self.observer is not None:
            self.observer("backjumping", level)
        if self.heuristic is not None:
            self.heuristic.unbinding(self.trail.starts.items[level])
        self.undos += 1
        self.trail.undo(level)
        self.history.undo(level)
        if not self.refuted:
            self.conflict = FIXPOINT
        if self.extension is not None:
            self.extension.backjumped()
        if self.late.size or self.late_facts.size:
            self.catch_up()

    def catch_up(self) -> None:
        kept: Int = 0
        for i in range(self.late.size):
            clause: Int = self.late.items[i]
            if self.trail.values[self.store.arena.items[clause + HEADER + 1]] < 0:
                self.late.items[kept] = clause
                kept += 1
        for i in range(self.late_facts.size):
            self.bind_fact(self.late_facts.items[i])
        for i in range(kept):
            self.assert_first(self.late.items[i])
        self.late.size = kept
        if self.trail.level == 0:
            self.late.size = self.late_facts.size = 0

    def assert_first(self, clause: Int) -> None:
        """Act on a clause whose literals after the first are all false."""
        literal: Int = self.store.arena.items[clause + HEADER]
        if self.trail.values[literal] == 0:
            self.trail.bind(literal, clause)
        elif self.trail.values[literal] < 0 and self.conflict == FIXPOINT:
            self.conflict = clause

    def add(self, literals: Stack, info: Int) -> Int:
        """Add a clause of distinct variables, at any level. Returns it, or 0 if it is short."""
        if literals.size == 0:
            if not self.refuted:
                self.conflict = FIXPOINT  # a standing one could be undone
            self.refute()
            return 0
        if literals.size == 1:
            self.add_fact(literals.items[0])
            return 0
        clause: Int = self.store.add(literals, info)
        self.attach(clause)
        return clause

    def attach(self, clause: Int) -> None:
        """Watch two literals that are not false, or else those that became false last."""
        arena: Ints = self.store.arena.items
        end: Int = clause + HEADER + arena[clause + SIZE]
        for slot in range(clause + HEADER, clause + HEADER + 2):
            best: Int = slot
            k: Int = slot + 1
            while k < end and self.trail.values[arena[best]] < 0:
                if self.trail.values[arena[k]] >= 0 or (
                    self.trail.positions[arena[k] >> 1] > self.trail.positions[arena[best] >> 1]
                ):
                    best = k
                k += 1
            arena[slot], arena[best] = arena[best], arena[slot]
        self.store.watch(clause)
        if self.trail.values[arena[clause + HEADER + 1]] < 0:
            self.assert_first(clause)
            if self.trail.level:
                self.late.push(clause)

    def add_fact(self, literal: Int) -> None:
        if self.trail.values[literal] > 0 and self.trail.levels[literal >> 1] == 0:
            return
        if self.trail.level:
            self.late_facts.push(literal)
        self.bind_fact(literal)

    def bind_fact(self, literal: Int) -> None:
        if self.trail.values[literal] == 0:
            self.trail.bind(literal, FACT)
            self.trail.levels[literal >> 1] = 0
        elif self.trail.values[literal] < 0 and self.conflict == FIXPOINT:
            unit = Stack()
            unit.push(literal)
            self.conflict = self.store.explanation(unit)

    def refute(self) -> None:
        """The problem has no solution, whatever is assumed."""
        self.refuted = True
        if self.conflict == FIXPOINT:
            self.conflict = self.store.explanation(Stack())
        if self.proof is not None:
            self.proof.log("", self.scratch.items, 0, 0)

    def log(self, literals: Stack) -> None:
        """Put a derived clause in the proof."""
        if self.proof is not None:
            self.proof.log("", literals.items, 0, literals.size)

    def delete(self, clause: Int) -> None:
        arena: Ints = self.store.arena.items
        if arena[clause + INFO] & DEAD:
            return
        self.store.delete(clause)
        if self.proof is not None and arena[clause + INFO] & LEARNT:
            while self.logged_facts < self.trail.facts():  # the clause may be their reason
                self.proof.log("", self.trail.literals, self.logged_facts, 1)
                self.logged_facts += 1
            self.proof.log("d ", arena, clause + HEADER, arena[clause + SIZE])

    def reason(self, literal: Int) -> Int:
        """A true literal's reason: a clause, DECISION or FACT.

        The extension may be asked, and may make variables and clauses, so arrays can move.
        """
        reason: Int = self.trail.reasons[literal >> 1]
        if reason < FACT and self.extension is not None:
            clause: Stack = self.scratch
            clause.size = 0
            clause.push(literal)
            self.extension.explain(literal, clause)
            reason = self.trusted(clause)
            self.trail.reasons[literal >> 1] = reason
        return reason

    def trusted(self, literals: Stack) -> Int:
        """Store an explanation that the extension gave."""
        if self.proof is not None:
            self.proof.log("t ", literals.items, 0, literals.size)
        clause: Int = self.store.explanation(literals)
        self.store.arena.items[clause + INFO] |= EXPLANATION
        return clause

    def collect(self) -> None:
        """Drop the DEAD clauses for good, and give their memory back."""
        self.compact()
        self.store.watch_all()
        self.store.watches.trim()

    def compact(self) -> None:
        """Compact the arena, and update all that refers to a clause except the watch lists."""
        trail: Trail = self.trail
        held: Stack = self.scratch
        held.size = 0
        for i in range(trail.size):
            variable: Int = trail.literals[i] >> 1
            if trail.reasons[variable] > 0 and trail.levels[variable] == 0 and self.simplified:
                trail.reasons[variable] = FACT
            held.push(trail.reasons[variable])
        for i in range(self.late.size):
            held.push(self.late.items[i])
        for i in range(self.pinned.size):
            held.push(self.pinned.items[i])
        held.push(self.conflict)

        self.sorter.start(held.size)
        for i in range(held.size):
            if held.items[i] > 0:
                self.sorter.add(held.items[i], i)
        order, places = Stack(), Stack()
        order.pad(self.sorter.size)
        self.sorter.sort_into(order.items, 0)
        for i in range(order.size):
            places.push(held.items[order.items[i]])
        self.store.compact(places)
        for i in range(order.size):
            held.items[order.items[i]] = places.items[i]

        self.conflict = held.pop()
        for i in range(self.pinned.size - 1, -1, -1):
            self.pinned.items[i] = held.pop()
        for i in range(self.late.size - 1, -1, -1):
            self.late.items[i] = held.pop()
        for i in range(trail.size):
            trail.reasons[trail.literals[i] >> 1] = held.items[i]
        if self.watchers.places.size:
            self.watchers.follow_clauses()

    def tidy(self) -> None:
        """Collect if a good part of the arena is waste."""
        if self.store.waste > self.store.arena.size // 2 + 4 * self.trail.variables + 4096:
            self.collect()

    def clear(self) -> None:
        """Keep the variables and nothing else, whatever state an exception has left."""
        self.undos += 1
        self.trail.clear()
        self.watchers.clear()
        self.store.clear()
        self.eliminated.clear()
        self.late.size = self.late_facts.size = self.pinned.size = self.logged_facts = 0
        self.conflict = FIXPOINT
        self.refuted = self.learnt_from = self.simplified = False
        self.heuristic = None
        if self.extension is not None:
            self.extension.reset()

    def stopping(self) -> Flag:
        """Whether the search should wind down. Cheap enough to ask at every step."""
        if self.watchers.ticks >= self.next_poll:
            self.poll()
        return self.halted

    def count_conflict(self) -> Flag:
        """Count a conflict, unless the limit has been reached: then the search must stop."""
        if self.conflicts == self.conflict_limit:
            return False
        self.conflicts += 1
        return True

    def count_backjump(self, level: Int) -> None:
        """Count a return to a level, if it passes over decisions besides the latest."""
        if level < self.trail.level - 1:
            self.backjumps += 1
            self.skipped += self.trail.level - 1 - level

    def poll(self) -> Flag:
        self.next_poll = self.watchers.ticks + POLL_TICKS
        try:
            self.halted = self.halted or self.access.call_back(self.limits.expired, ())
        except BaseException as error:  # Ctrl-C, most often
            self.halted, self.interruption = True, error
        return self.halted

    def count_steps(self, steps: Int) -> None:
        """Poll now and then, in work that counts no ticks and cannot be left half done.

        The search winds down once that work has ended. If it goes on too long, it is abandoned.
        """
        self.steps_to_poll -= steps
        if self.steps_to_poll <= 0:
            self.steps_to_poll = 1 if self.poll() else self.limits.stride
            stopping: Flag = self.interruption is not None or (self.halted and self.searching)
            if stopping and self.limits.is_overdue():
                raise Overrun

    def snapshot(self) -> bytes:
        """The solution on the trail: a byte for each variable, 1 if it is true."""
        truths: bytearray = bytearray(self.trail.variables + 1)
        for variable in range(1, self.trail.variables + 1):
            truths[variable] = self.trail.values[2 * variable] > 0
        self.eliminated.complete(truths)
        return bytes(truths)
