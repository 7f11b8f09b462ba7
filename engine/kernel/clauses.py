"""The clause store: one arena of clauses, and for each literal the clauses that watch it.

A watch is two ints: a blocker, which is another literal of the clause, and the clause, negated if
it is binary. Deleting a clause only marks it DEAD; it goes on propagating, soundly, until
`compact` drops it. The arena also holds explanations, which are born DEAD and never watched.
"""

from __future__ import annotations

import cython

from engine.kernel.containers import Stack, Table
from engine.kernel.trail import Trail

if not cython.compiled:
    from engine.kernel.layout import DEAD, FRAME, HEADER, INFO, LEARNT, RESUME, SIZE
    from engine.kernel.memory import Int, Ints, Long, Row, append_pair, row_at


class ClauseStore:
    def __init__(self, trail: Trail) -> None:
        self.trail = trail
        self.arena = Stack()
        self.clauses = Stack()  # oldest first, which is arena order; some may be DEAD
        self.watches = Table()
        self.waste: Long = 0  # words of the arena that compaction would free
        self.clear()

    def clear(self) -> None:
        self.arena.size = self.clauses.size = self.waste = 0
        self.arena.push(0)  # so that no clause is 0
        self.watches.clear()

    def write(self, literals: Stack, info: Int) -> Int:
        """Copy a clause into the arena and do no more."""
        size: Int = literals.size
        self.arena.reserve(HEADER + size)
        arena: Ints = self.arena.items
        clause: Int = self.arena.size
        arena[clause + SIZE] = size
        arena[clause + INFO] = info
        arena[clause + RESUME] = 0
        arena[clause + FRAME] = 0
        for i in range(size):
            arena[clause + HEADER + i] = literals.items[i]
        self.arena.size += HEADER + size
        return clause

    def add(self, literals: Stack, info: Int) -> Int:
        """Store a clause of two or more literals, not yet watched."""
        clause: Int = self.write(literals, info)
        self.clauses.push(clause)
        return clause

    def explanation(self, literals: Stack) -> Int:
        """Store a clause that lasts only while it is a reason or the conflict."""
        self.waste += HEADER + literals.size
        return self.write(literals, DEAD | LEARNT)

    def delete(self, clause: Int) -> None:
        self.arena.items[clause + INFO] |= DEAD
        self.waste += HEADER + self.arena.items[clause + SIZE]

    def watch(self, clause: Int) -> None:
        arena: Ints = self.arena.items
        first: Int = arena[clause + HEADER]
        second: Int = arena[clause + HEADER + 1]
        tagged: Int = -clause if arena[clause + SIZE] == 2 else clause
        append_pair(row_at(self.watches.rows, first), second, tagged)
        append_pair(row_at(self.watches.rows, second), first, tagged)

    def unwatch(self, clause: Int) -> None:
        for k in range(2):
            row: Row = row_at(self.watches.rows, self.arena.items[clause + HEADER + k])
            i: Int = row.size - 2
            while abs(row.items[i + 1]) != clause:
                i -= 2
            row.size -= 2
            for j in range(i, row.size):
                row.items[j] = row.items[j + 2]

    def watch_all(self) -> None:
        """Build the watch lists afresh, binary clauses first since they cost least to visit."""
        arena: Ints = self.arena.items
        self.watches.clear()
        for long in range(2):
            for i in range(self.clauses.size):
                clause: Int = self.clauses.items[i]
                if (arena[clause + SIZE] > 2) == long and not arena[clause + INFO] & DEAD:
                    self.watch(clause)

    def compact(self, held: Stack) -> None:
        """Slide the live clauses together. The watch lists must then be built again.

        `held` lists, in arena order, the clauses that must stay even if DEAD. Each entry is
        replaced by that clause's new place.
        """
        arena: Ints = self.arena.items
        end: Int = 1
        kept: Int = 0
        i: Int = 0
        h: Int = 0
        while i < self.clauses.size or h < held.size:
            clause: Int = self.clauses.items[i] if i < self.clauses.size else self.arena.size
            if h < held.size and held.items[h] < clause:
                clause = held.items[h]
            else:
                i += 1
            stays = not arena[clause + INFO] & DEAD
            if stays:
                self.clauses.items[kept] = end
                kept += 1
            while h < held.size and held.items[h] == clause:
                held.items[h] = end
                h += 1
                stays = True
            if stays:
                words: Int = HEADER + arena[clause + SIZE]
                if end < clause:
                    for k in range(words):
                        arena[end + k] = arena[clause + k]
                end += words
        self.arena.size, self.clauses.size, self.waste = end, kept, 0
        self.arena.trim()
        self.clauses.trim()

    def literals(self, clause: Int) -> list[int]:
        """A clause's literals, the watched ones first."""
        arena: Ints = self.arena.items
        return [arena[clause + HEADER + i] for i in range(arena[clause + SIZE])]

    def info(self, clause: Int) -> Int:
        return self.arena.items[clause + INFO]
