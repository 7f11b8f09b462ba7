"""Forward checking, for any propagator: try each value that is left, and remove those that fail.

A removed value's reason is the decisions behind its failure: Bruynooghe's eliminating explanation.
"""

from __future__ import annotations

from typing import Any

import cython

from engine.kernel.analysis import Analysis
from engine.kernel.containers import Stack
from engine.kernel.core import Kernel
from engine.search.heuristics.values import Values
from engine.variables.integers import IntVar
from engine.variables.literals import Registry

if not cython.compiled:
    from engine.kernel.layout import FIXPOINT, HALTED
    from engine.kernel.memory import Flag, Int

WIDEST_INTEGER = 256  # one with bounds further apart is left alone


class Lookahead:
    def __init__(self, registry: Registry, variables: list[Any]) -> None:
        self.values = Values(registry, "input")
        self.kernel = registry.kernel
        self.analysis = Analysis(self.kernel)
        self.variables = variables
        self.candidates = Stack()

    def check(self) -> Flag:
        """One pass over the unbound variables, from a fixpoint. True if it needs no other.

        A variable that is left with one value is bound, and the others must be checked against it.
        """
        settled: Flag = True
        for item in self.variables:
            if self.values.is_bound(item):
                continue
            self.list_candidates(item)
            if self.kernel.propagate() != FIXPOINT:
                return False
            for i in range(self.candidates.size):
                literal: Int = self.candidates.items[i]
                if self.kernel.trail.values[literal] == 0 and self.probe(literal) != FIXPOINT:
                    return False
            settled = settled and not self.values.is_bound(item)
        return settled

    def list_candidates(self, item: Any) -> None:
        self.candidates.size = 0
        if not isinstance(item, IntVar):
            self.values.push_alternatives(item, self.candidates)
        elif item.max - item.min <= WIDEST_INTEGER:
            for value in list(range(item.min, item.max + 1)):
                self.candidates.push(item.eq(value)._code)

    def probe(self, literal: Int) -> Int:
        """Make a literal false if it fails. Answers as `Kernel.propagate`."""
        kernel: Kernel = self.kernel
        learnt: Stack = self.analysis.learnt
        level: Int = kernel.trail.level
        if kernel.stopping():
            return HALTED
        kernel.decide(literal)
        outcome: Int = kernel.propagate()
        if outcome > 0:
            self.analysis.last_uip(outcome)
            self.analysis.unmark()
            kernel.log(learnt)
        kernel.backjump(level)
        if outcome == HALTED:
            return HALTED
        if outcome > 0:
            kernel.learnt_from |= level == 0 or learnt.size == 0
            if learnt.size:  # if the probe was not to blame, this clause is a conflict
                kernel.assert_first(kernel.store.explanation(learnt))
            else:
                kernel.refute()
        kernel.tidy()
        return kernel.propagate()
