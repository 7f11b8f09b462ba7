"""What the scheduling constraints share. A task runs from its start up to, but not at, its end.

Each of their rules only delays starts. It runs twice, the second time on the tasks' mirror images.
A task counts with its least duration.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import cython

from engine import Engine
from engine.lowlevel import Constraint, Operand

if not cython.compiled:
    from engine.lowlevel import Flag, Int, Long, Longs, Premises, View, new_longs, release, set_min

LIMIT = 2**60  # on times, and on the sums of durations and of demands: C arithmetic is then safe
MANY = 200  # tasks
LOOSE = 16  # times its length: among many, a task with more slack is loose


class Tasks:
    """Some tasks, with their bounds as they were loaded.

    A task starts at its anchor less its lead. As posted, the anchor is the start and there is no
    lead. In the mirror the anchor is minus that start, and the whole duration leads up to it.
    So a task whose duration varies needs no variable for its end.
    """

    def __init__(self, anchors: tuple[View, ...], durations: tuple[View, ...]) -> None:
        self.anchors, self.durations = anchors, durations
        self.opposites = tuple([-anchor for anchor in anchors])
        self.size: Int = len(anchors)
        self.many: Flag = self.size > MANY
        self.loose: Long = LOOSE
        self.earliest: Longs = new_longs(self.size)  # start
        self.latest: Longs = new_longs(self.size)
        self.length: Longs = new_longs(self.size)
        self.lead: Longs = new_longs(self.size)

    def __dealloc__(self) -> None:
        release(self.earliest)
        release(self.latest)
        release(self.length)
        release(self.lead)

    def load(self) -> None:
        for i in range(self.size):
            start: View = self.anchors[i]
            self.earliest[i], self.latest[i] = start.lower(), start.upper()
            self.length[i] = amount(self.durations[i])

    def reflect(self, other: Tasks) -> None:
        """Load the mirror images of other tasks, whose `opposites` are the anchors of these."""
        for i in range(self.size):
            self.length[i] = self.lead[i] = other.length[i]
            self.earliest[i] = -other.latest[i] - other.length[i]
            self.latest[i] = -other.earliest[i] - other.length[i]

    def is_loose(self, task: Int) -> Flag:
        """Whether to leave it: to delay all at each decision would make a literal for each pair."""
        slack: Long = self.latest[task] - self.earliest[task]
        return self.many and slack // self.loose > self.length[task]

    def delay(self, task: Int, time: Long, because: Premises) -> Any:
        """Conclude that a task starts no earlier than a time."""
        return set_min(self.anchors[task], time + self.lead[task], because, 0, True)

    def starts_from(self, because: Premises, task: Int, time: Long) -> None:
        """Add to a reason that a task starts no earlier than a time, and lasts for its length."""
        because.at_least(self.anchors[task], time + self.lead[task])
        because.at_least(self.durations[task], self.length[task])

    def starts_by(self, because: Premises, task: Int, time: Long) -> None:
        """Add that it starts no later than a time. This goes with `starts_from`."""
        because.at_least(self.opposites[task], -time - self.lead[task])


def amount(view: View) -> Long:
    """The least that a duration or a demand can be. It is never negative."""
    return max(0, view.low if view.low == view.high else view.lower())


def same_length(**columns: Iterable[Operand]) -> list[tuple[Operand, ...]]:
    lists = {
        name: Constraint.checked_in_order(column, f"`{name}`") for name, column in columns.items()
    }
    if len({len(column) for column in lists.values()}) > 1:
        counts = ", ".join(f"{len(column)} {name}" for name, column in lists.items())
        raise ValueError(f"each task needs one of each, but there are {counts}")
    return list(lists.values())


def check_limit(starts: Sequence[View], *amounts: Sequence[View]) -> None:
    sizes = [max(-x.low, x.high) for x in starts]
    sizes += [sum([max(-x.low, x.high) for x in column]) for column in amounts]
    if max(sizes) > LIMIT:
        raise OverflowError(
            "starts, the capacity, and the sums of durations and of demands must lie within 2**60"
        )


def not_negative(solver: Engine, amounts: Iterable[View]) -> None:
    solver.add_clauses([[view.ge(0)] for view in amounts if view.low < 0])
