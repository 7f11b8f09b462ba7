"""What the scheduling constraints share. A task runs from its start up to, but not at, its end.

Each of their rules only delays starts. It runs twice, the second time with time reversed. A task
counts with its least duration and demand.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import cython

from engine.kernel.containers import Sorter, Stack
from engine.lowlevel import Constraint, Operand
from engine.solver import Engine
from engine.variables.integers import IntVar

if not cython.compiled:
    from engine.kernel.memory import Int, Long, Longs, new_longs, release
    from engine.variables.signed import at_least, least, witness

LIMIT = 2**60  # on times, and on the sums of durations and of demands: C arithmetic is then safe


class Tasks:
    """The bounds of some tasks as they were loaded, in one direction of time."""

    def __init__(self, starts: Any, durations: Any) -> None:
        self.starts, self.durations = tuple(starts), tuple(durations)
        self.size: Int = len(starts)
        self.sign: Int = 1
        self.earliest: Longs = new_longs(self.size)  # start
        self.latest: Longs = new_longs(self.size)
        self.length: Longs = new_longs(self.size)
        self.sorter, self.order = Sorter(), Stack()
        self.order.pad(2 * self.size)

    def __dealloc__(self) -> None:
        release(self.earliest)
        release(self.latest)
        release(self.length)

    def load(self, sign: Int) -> None:
        self.sign = sign
        for i in range(self.size):
            self.length[i] = max(0, least(self.durations[i], 1))
            shift: Long = self.length[i] if sign < 0 else 0
            self.earliest[i] = least(self.starts[i], sign) - shift
            self.latest[i] = -least(self.starts[i], -sign) - shift

    def starting(self, task: Int, time: Long) -> Any:
        """The literal for a task's start being no earlier than a time."""
        shift: Long = self.length[task] if self.sign < 0 else 0
        return at_least(self.starts[task], self.sign, time + shift)

    def since(self, task: Int, time: Long, reason: list[Any]) -> None:
        """Add to a reason that a task starts no earlier than a time."""
        shift: Long = self.length[task] if self.sign < 0 else 0
        reason.append(witness(self.starts[task], self.sign, time + shift))

    def until(self, task: Int, time: Long, reason: list[Any]) -> None:
        """Add to a reason that a task starts no later than a time."""
        shift: Long = self.length[task] if self.sign < 0 else 0
        reason.append(witness(self.starts[task], -self.sign, -time - shift))

    def lasts(self, task: Int, reason: list[Any]) -> None:
        duration: IntVar = self.durations[task]
        if self.length[task] > duration._low:
            reason.append(witness(duration, 1, self.length[task]))


def same_length(**columns: Iterable[Operand]) -> list[tuple[Operand, ...]]:
    lists = {
        name: Constraint.checked_in_order(column, f"`{name}`") for name, column in columns.items()
    }
    if len({len(column) for column in lists.values()}) > 1:
        counts = ", ".join(f"{len(column)} {name}" for name, column in lists.items())
        raise ValueError(f"each task needs one of each, but there are {counts}")
    return list(lists.values())


def within_limit(starts: Sequence[IntVar], *amounts: Sequence[IntVar]) -> bool:
    return all(max(-x.low, x.high) <= LIMIT for x in starts) and all(
        sum(max(-x.low, x.high) for x in column) <= LIMIT for column in amounts
    )


def check_limit(starts: Sequence[IntVar], *amounts: Sequence[IntVar]) -> None:
    if not within_limit(starts, *amounts):
        raise OverflowError(
            "starts, the capacity, and the sums of durations and of demands must lie within 2**60"
        )


def not_negative(solver: Engine, amounts: Iterable[IntVar]) -> None:
    for amount in amounts:
        if amount.low < 0:
            solver.add_clause([amount.ge(0)])
