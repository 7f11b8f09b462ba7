"""The map between DIMACS numbers and the kernel's variables.

Kernel variables are dense, so memory follows the variables that occur and not their numbers. The
map from numbers is paged for the same reason. A variable with no number is a selector: the search's
own switch, which no user sees.
"""

from __future__ import annotations

import cython

from engine.kernel.containers import Stack

if not cython.compiled:
    from engine.kernel.memory import Flag, Int, Ints

SHARED_UP_TO = 50000  # variables


class Numbering:
    def __init__(self) -> None:
        self.numbers = Stack()  # by variable
        self.numbers.push(0)
        self.directory = Stack()  # for each run of 32 numbers, where its page starts, or 0
        self.pages = Stack()
        self.pages.pad(32)  # page 0 stays empty
        self.shared: list[int] = []  # by literal: its number, as one object for all the models
        self.highest: Int = 0
        self.ascending: Flag = True  # variables were made in the order of their numbers

    def variable(self, number: Int) -> Int:
        """The variable with a positive number, or 0."""
        if number >> 5 >= self.directory.size:
            return 0
        return self.pages.items[self.directory.items[number >> 5] + (number & 31)]

    def enter(self, number: Int, variable: Int) -> None:
        self.directory.pad((number >> 5) + 1)
        if self.directory.items[number >> 5] == 0:
            self.pages.pad(self.pages.size + 32)
            self.directory.items[number >> 5] = self.pages.size - 32
        self.pages.items[self.directory.items[number >> 5] + (number & 31)] = variable

    def number(self, literal: Int) -> Int:
        """A literal as a DIMACS number, or 0 for a selector's."""
        number: Int = self.numbers.items[literal >> 1]
        return -number if literal & 1 else number

    def in_order(self) -> list[int]:
        """The numbered variables, by number."""
        variables = [v for v in range(self.numbers.size) if self.numbers.items[v]]
        if not self.ascending:
            variables.sort(key=self.numbers.as_list().__getitem__)
        return variables

    def model(self, truths: bytes) -> list[int]:
        """A snapshot, which has a byte for each variable, as DIMACS numbers in order."""
        count: Int = min(len(truths), self.numbers.size)
        numbers: Ints = self.numbers.items
        if count > SHARED_UP_TO:
            model = [numbers[v] if truths[v] else -numbers[v] for v in range(count) if numbers[v]]
        else:
            for literal in range(len(self.shared), 2 * count):
                self.shared.append(self.number(literal))
            model = [self.shared[2 * v + (not truths[v])] for v in range(count) if numbers[v]]
        if not self.ascending:
            model.sort(key=abs)
        return model
