"""Making a learnt clause shorter.

A literal goes if the others imply it (Sörensson and Biere, "Minimizing Learned Clauses").
"""

from __future__ import annotations

import cython

from engine.kernel.analysis import Analysis
from engine.kernel.containers import Stack
from engine.kernel.trail import Trail
from engine.search.heuristics.tuning import Tuning

if not cython.compiled:
    from engine.kernel.layout import EAGER, HEADER, SIZE
    from engine.kernel.memory import Bytes, Flag, Int, Ints

# The bits of a variable's mark. Analysis sets the first.
LEARNT_MARK = 1
IMPLIED = 2
NEEDED = 4


class Minimiser:
    def __init__(self, analysis: Analysis, tuning: Tuning) -> None:
        self.analysis = analysis
        self.kernel = analysis.kernel
        self.trail = analysis.trail
        self.max_depth: Int = tuning.minimise_depth
        self.earliest = Stack()  # by level: 1 + the first position in the clause, or 0
        self.levels = Stack()
        self.touched = Stack()

    def minimise(self) -> None:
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
