"""Making a learnt clause shorter.

A literal goes if the others imply it (Sörensson and Biere, "Minimizing Learned Clauses"). The
literals of one level give way to their own UIP if that brings in nothing new (Fleury and Biere,
"Efficient All-UIP Learned Clause Minimization").
"""

from __future__ import annotations

import cython

from engine.kernel.analysis import Analysis
from engine.kernel.containers import Sorter, Stack
from engine.kernel.trail import Trail
from engine.search.tuning import Tuning

if not cython.compiled:
    from engine.kernel.layout import EAGER, HEADER, SIZE
    from engine.kernel.memory import Bytes, Flag, Int, Ints

# The bits of a variable's mark. Analysis sets the first.
LEARNT_MARK = 1
IMPLIED = 2
NEEDED = 4
OPEN = 8


class Minimiser:
    def __init__(self, analysis: Analysis, tuning: Tuning) -> None:
        self.analysis = analysis
        self.kernel = analysis.kernel
        self.trail = analysis.trail
        self.max_depth: Int = tuning.minimise_depth
        self.shrinking: Flag = tuning.shrink
        self.earliest = Stack()  # by level: 1 + the first position in the clause, or 0
        self.levels = Stack()
        self.touched = Stack()
        self.opened = Stack()
        self.sorter = Sorter()

    def minimise(self, may_shrink: Flag) -> None:
        trail: Trail = self.trail
        learnt: Stack = self.analysis.learnt
        self.earliest.pad(trail.level + 1)
        earliest: Ints = self.earliest.items
        for i in range(1, learnt.size):
            variable: Int = learnt.items[i] >> 1
            level: Int = trail.levels[variable]
            if earliest[level] == 0:
                self.levels.push(level)
            if earliest[level] == 0 or earliest[level] > trail.positions[variable]:
                earliest[level] = trail.positions[variable] + 1

        kept: Int = 1
        for i in range(1, learnt.size):
            if not self.implied(learnt.items[i], 0):
                learnt.items[kept] = learnt.items[i]
                kept += 1
        learnt.size = kept
        if may_shrink and self.shrinking and kept > self.levels.size + 1:
            self.shrink()

        for i in range(self.touched.size):
            trail.marks[self.touched.items[i]] &= LEARNT_MARK
        for i in range(self.levels.size):
            earliest[self.levels.items[i]] = 0
        self.touched.size = self.levels.size = 0

    def cheap_reason(self, falsified: Int) -> Int:
        """The clause that made a literal false, or 0 if there is none or it would cost much."""
        reason: Int = self.trail.reasons[falsified >> 1]
        if reason >= 0:
            return reason
        return self.kernel.reason(falsified ^ 1) if reason == EAGER else 0

    def implied(self, falsified: Int, depth: Int) -> Flag:
        """Whether the clause's other literals, being false, make this one false."""
        variable: Int = falsified >> 1
        marks: Bytes = self.trail.marks
        levels: Ints = self.trail.levels
        earliest: Int = self.earliest.items[levels[variable]]
        if earliest == 0 or self.trail.positions[variable] < earliest or depth > self.max_depth:
            return False
        reason: Int = self.cheap_reason(falsified)
        if reason == 0:
            return False
        follows: Flag = True
        for k in range(self.kernel.store.arena.items[reason + SIZE]):
            other: Int = self.kernel.store.arena.items[reason + HEADER + k]
            mark: Int = marks[other >> 1]
            if other >> 1 == variable or mark & (LEARNT_MARK | IMPLIED) or not levels[other >> 1]:
                continue
            if mark & NEEDED or not self.implied(other, depth + 1):
                follows = False
                break
        if depth:
            marks[variable] |= IMPLIED if follows else NEEDED
            self.touched.push(variable)
        return follows

    def shrink(self) -> None:
        learnt: Stack = self.analysis.learnt
        items: Ints = learnt.items
        levels: Ints = self.trail.levels
        self.sorter.start(learnt.size)
        for i in range(1, learnt.size):
            self.sorter.add(-self.trail.positions[items[i] >> 1], items[i])
        self.sorter.sort_into(items, 1)
        kept: Int = 1
        start: Int = 1
        while start < learnt.size:
            end: Int = start + 1
            while end < learnt.size and levels[items[end] >> 1] == levels[items[start] >> 1]:
                end += 1
            uip: Int = self.block_uip(start, end) if end - start > 1 else 0
            if uip:
                items[end - 1] = uip
                start = end - 1
                if not self.trail.marks[uip >> 1] & LEARNT_MARK:
                    self.trail.marks[uip >> 1] |= LEARNT_MARK
                    self.analysis.seen.push(uip >> 1)
            for i in range(start, end):
                items[kept] = items[i]
                kept += 1
            start = end
        learnt.size = kept

    def block_uip(self, start: Int, end: Int) -> Int:
        """The one false literal that can stand for `learnt[start:end]`, or 0."""
        trail: Trail = self.trail
        marks: Bytes = trail.marks
        latest: Int = self.analysis.learnt.items[start] >> 1
        level: Int = trail.levels[latest]
        for i in range(start, end):
            marks[self.analysis.learnt.items[i] >> 1] |= OPEN
            self.opened.push(self.analysis.learnt.items[i] >> 1)
        position: Int = trail.positions[latest] + 1
        closed: Int = 0
        while True:
            position -= 1
            while not marks[trail.literals[position] >> 1] & OPEN:
                position -= 1
            uip: Int = trail.literals[position] ^ 1
            closed += 1
            if closed == self.opened.size:
                break
            if not self.open_reason(uip, level):
                uip = 0
                break
        for i in range(self.opened.size):
            marks[self.opened.items[i]] &= ~OPEN
        self.opened.size = 0
        return uip

    def open_reason(self, falsified: Int, level: Int) -> Flag:
        """Resolve on a literal, unless that would bring in one of a lower level."""
        marks: Bytes = self.trail.marks
        reason: Int = self.cheap_reason(falsified)
        if reason == 0:
            return False
        for k in range(self.kernel.store.arena.items[reason + SIZE]):
            other: Int = self.kernel.store.arena.items[reason + HEADER + k]
            mark: Int = marks[other >> 1]
            if mark & OPEN or self.trail.levels[other >> 1] == 0:
                continue
            if self.trail.levels[other >> 1] == level:
                marks[other >> 1] |= OPEN
                self.opened.push(other >> 1)
            elif not mark & (LEARNT_MARK | IMPLIED) and (
                mark & NEEDED or not self.implied(other, 1)
            ):
                return False
        return True
