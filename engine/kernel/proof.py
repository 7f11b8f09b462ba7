"""Proof logging, in the text form of DRAT. Every added clause follows by unit propagation.

Only learnt clauses are ever deleted from the proof, since the others may be brought back. Clauses
with a selector are left out: a selector occurs only negated, so no clause without it rests on them.

A propagator's reason cannot be checked from the clauses. It is written on a `t` (trusted) line,
which DRAT does not have, so that such a proof never passes for a plain one.
"""

from __future__ import annotations

from collections.abc import Callable

import cython

from engine.kernel.numbering import Numbering

if not cython.compiled:
    from engine.kernel.memory import Flag, Int, Ints

NOTICE = "c Not plain DRAT: each 't' line is a clause that a propagator gave, taken on trust.\n"


class Proof:
    def __init__(self, numbering: Numbering, write: Callable[[str], object]) -> None:
        self.numbering = numbering
        self.write = write
        self.lines: list[str] = []
        self.trusting: Flag = False
        self.finished: Flag = False  # the empty clause has been written

    def log(self, prefix: str, literals: Ints, start: Int, size: Int) -> None:
        numbers = [self.numbering.number(literals[start + i]) for i in range(size)]
        if self.finished or 0 in numbers:
            return
        if prefix == "t " and not self.trusting:
            self.lines.append(NOTICE)
            self.trusting = True
        numbers.append(0)
        self.lines.append(prefix + " ".join(map(str, numbers)) + "\n")
        self.finished = size == 0 and not prefix
        if len(self.lines) >= 4096:
            self.flush()

    def flush(self) -> None:
        if self.lines:
            self.write("".join(self.lines))
            self.lines.clear()
