"""Edge-finding, for `no_overlap`, `cumulative` and the bounds of `all_different`.

After Baptiste, Le Pape and Nuijten, "Constraint-Based Scheduling".
"""

from __future__ import annotations

from typing import Any

import cython

from engine.constraints.naming import shared_propagator
from engine.constraints.tasks import Tasks
from engine.goals.conclusions import fail, imply
from engine.goals.conditions import any_change
from engine.goals.goal import Steps

if not cython.compiled:
    from engine.kernel.memory import Int, Long, Longs, new_longs, release

MOST_FOR_EDGES = 500  # tasks; it is quadratic at each wake-up


class Windows(Tasks):
    """Tasks in the order of their earliest starts, with the work that is due by one deadline."""

    def __init__(self, starts: Any, durations: Any) -> None:
        Tasks.__init__(self, starts, durations)
        self.work: Longs = new_longs(self.size)  # by place in the order: from that task on

    def __dealloc__(self) -> None:
        release(self.work)

    def sort(self) -> None:
        self.sorter.start(self.size)
        for i in range(self.size):
            self.sorter.add(self.earliest[i], i)
        self.sorter.sort_into(self.order.items, 0)

    def fill(self, deadline: Long) -> Int:
        """Sum the work that is due. Returns the place from which it ends last, or -1 if none is."""
        work: Long = 0
        end: Long = 0
        last: Int = -1
        for k in range(self.size - 1, -1, -1):
            i: Int = self.order.items[k]
            if self.length[i] and self.latest[i] + self.length[i] <= deadline:
                work += self.length[i]
                if last < 0 or self.earliest[i] + work > end:
                    last, end = k, self.earliest[i] + work
            self.work[k] = work
            if end > deadline and last == k:
                break
        return last

    def packed(self, first: Int, second: Int, deadline: Long, end: Long) -> list[Any]:
        """Why the tasks due from a first place on run between its start and an end.

        Those from a second place on start no earlier than that one does.
        """
        reason: list[Any] = []
        for k in range(first, self.size):
            i: Int = self.order.items[k]
            if self.length[i] and self.latest[i] + self.length[i] <= deadline:
                self.since(
                    i, self.earliest[self.order.items[first if k < second else second]], reason
                )
                self.until(i, end - self.length[i], reason)
                self.lasts(i, reason)
        return reason


@shared_propagator(rewind=False, costly=True)
def edge_finding(starts: Any, durations: Any) -> Steps:
    """Of tasks that run one at a time, one that cannot fit among some others comes after them.

    With durations of 1 this finds the Hall intervals of all-different.
    """
    tasks: Windows = Windows(starts, durations)
    changes = any_change(starts, mins=durations)
    sign: Int
    while True:
        yield changes
        for sign in (1, -1):
            tasks.load(sign)
            tasks.sort()
            for closing in range(tasks.size):
                deadline: Long = tasks.latest[closing] + tasks.length[closing]
                last: Int = tasks.fill(deadline)
                if last < 0:
                    continue
                done: Long = tasks.earliest[tasks.order.items[last]] + tasks.work[last]
                if done > deadline:
                    yield fail(tasks.packed(last, last, deadline, done - 1))
                    break
                first: Int = 0
                end: Long = tasks.earliest[tasks.order.items[0]] + tasks.work[0]
                for k in range(tasks.size):
                    i: Int = tasks.order.items[k]
                    if tasks.earliest[i] >= done:
                        break
                    if k <= last and tasks.earliest[i] + tasks.work[k] >= end:
                        first, end = k, tasks.earliest[i] + tasks.work[k]
                    if end + tasks.length[i] <= deadline or (
                        tasks.latest[i] + tasks.length[i] <= deadline
                    ):
                        continue
                    bound = tasks.starting(i, done)
                    if tasks.length[i] and bound.value is not True:
                        reason = tasks.packed(first, last, deadline, end + tasks.length[i] - 1)
                        tasks.since(i, tasks.earliest[tasks.order.items[first]], reason)
                        tasks.lasts(i, reason)
                        yield imply(bound, reason)
