"""Failed-literal probing: a literal that propagates to a conflict is false.

Only the roots of the binary implication graph are tried, since a root fails if anything that it
implies does (Le Berre, "Exploiting the Real Power of Unit Propagation Lookahead").
"""

from __future__ import annotations

import cython

from engine.kernel.analysis import Analysis
from engine.kernel.core import Kernel

if not cython.compiled:
    from engine.kernel.memory import Flag, Int, Long, Row, row_at


class Prober:
    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.analysis = Analysis(kernel)
        self.cursor: Int = 0  # each run goes on where the last one stopped

    def run(self, ticks: Long) -> None:
        kernel: Kernel = self.kernel
        limit: Long = kernel.watchers.ticks + ticks
        literals: Int = 2 * kernel.trail.variables
        for _ in range(literals):
            if kernel.watchers.ticks > limit or kernel.stopping() or kernel.refuted:
                break
            self.cursor = (self.cursor + 1) % literals
            literal: Int = self.cursor + 2
            if not kernel.trail.values[literal] and self.is_root(literal):
                self.probe(literal)

    def is_root(self, literal: Int) -> Flag:
        return self.in_binary(literal ^ 1) and not self.in_binary(literal)

    def in_binary(self, literal: Int) -> Flag:
        row: Row = row_at(self.kernel.store.watches.rows, literal)
        return row.size > 0 and row.items[1] < 0  # binary clauses come first, but for new ones

    def probe(self, literal: Int) -> None:
        kernel: Kernel = self.kernel
        kernel.trail.decide(literal)
        conflict: Int = kernel.watchers.propagate()
        if conflict:
            self.analysis.first_uip(conflict, 1)
            self.analysis.unmark()
        kernel.trail.undo(0)
        if conflict:
            kernel.log(self.analysis.learnt)
            kernel.add(self.analysis.learnt, 0)
            kernel.propagate_clauses()
