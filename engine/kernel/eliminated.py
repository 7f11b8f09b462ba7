"""The clauses of eliminated variables, kept to complete a model or to bring a variable back.

Each entry is a clause whose first literal, the witness, is on the eliminated variable. An entry
mentions only variables that were eliminated later or not at all.

After Fazekas, Biere and Scholl, "Incremental Inprocessing in SAT Solving".
"""

from __future__ import annotations

import cython

from engine.kernel.containers import Stack

if not cython.compiled:
    from engine.kernel.layout import HEADER, SIZE
    from engine.kernel.memory import Bytes, Int, Ints, new_bytes, release, resized_bytes


class Eliminated:
    def __init__(self) -> None:
        self.entries = Stack()  # size, witness, the other literals, size
        self.gone: Bytes = new_bytes(0)  # by variable
        self.frozen: Bytes = new_bytes(0)  # by variable: asked for by a user, so it stays
        self.capacity: Int = 0
        self.count: Int = 0

    def __dealloc__(self) -> None:
        release(self.gone)
        release(self.frozen)

    def grow(self, capacity: Int) -> None:
        self.gone = resized_bytes(self.gone, self.capacity, capacity)
        self.frozen = resized_bytes(self.frozen, self.capacity, capacity)
        self.capacity = capacity

    def clear(self) -> None:
        for variable in range(self.capacity):
            self.gone[variable] = 0
        self.entries.size = self.count = 0

    def remove(self, variable: Int) -> None:
        self.gone[variable] = 1
        self.count += 1

    def keep(self, witness: Int, arena: Ints, clause: Int) -> None:
        size: Int = arena[clause + SIZE]
        self.entries.push(size)
        self.entries.push(witness)
        for k in range(clause + HEADER, clause + HEADER + size):
            if arena[k] != witness:
                self.entries.push(arena[k])
        self.entries.push(size)

    def complete(self, truths: bytearray) -> None:
        """Turn a model of the remaining clauses, a byte to a variable, into one of them all."""
        entries: Ints = self.entries.items
        end: Int = self.entries.size - 1
        while end > 0:
            start: Int = end - entries[end]
            k: Int = start
            while k < end and truths[entries[k] >> 1] == entries[k] & 1:
                k += 1
            if k == end:
                truths[entries[start] >> 1] ^= 1
            end = start - 2

    def take_back(self, wanted: Stack) -> Stack:
        """Revive the wanted literals' variables and those that their clauses mention.

        Returns those clauses, each followed by 0.
        """
        for i in range(wanted.size):
            self.revive(wanted.items[i] >> 1)
        clauses = Stack()
        entries: Ints = self.entries.items
        kept: Int = 0
        at: Int = 0
        while at < self.entries.size:
            end: Int = at + entries[at] + 2
            if self.gone[entries[at + 1] >> 1]:
                for k in range(at, end):
                    entries[kept] = entries[k]
                    kept += 1
            else:
                for k in range(at + 1, end - 1):
                    self.revive(entries[k] >> 1)
                    clauses.push(entries[k])
                clauses.push(0)
            at = end
        self.entries.size = kept
        return clauses

    def revive(self, variable: Int) -> None:
        if self.gone[variable]:
            self.gone[variable] = 0
            self.frozen[variable] = 1
            self.count -= 1
