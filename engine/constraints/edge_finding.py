"""Edge-finding, for the tasks of `no_overlap` and `cumulative` that run one at a time.

After Baptiste, Le Pape and Nuijten, "Constraint-Based Scheduling".
"""

from __future__ import annotations

import cython

from engine import fail
from engine.constraints.backoff import Backoff
from engine.constraints.naming import shared_propagator
from engine.constraints.ordering import Ordering
from engine.constraints.tasks import Tasks
from engine.lowlevel import Steps

if not cython.compiled:
    from engine.lowlevel import (
        Flag,
        Int,
        Long,
        Longs,
        Premises,
        View,
        Watch,
        new_longs,
        release,
        watch,
    )

MOST_FOR_EDGES = 500  # tasks; a round is quadratic
SHARE = 32  # tasks for each wake-up that is left out, so that the cost of one stays linear


class Windows(Tasks):
    """Tasks in the order of their earliest starts, with the work that is due by one deadline."""

    def __init__(self, anchors: tuple[View, ...], durations: tuple[View, ...]) -> None:
        Tasks.__init__(self, anchors, durations)
        self.order = Ordering(self.size)
        self.work: Longs = new_longs(self.size)  # by place in the order: from that task on

    def __dealloc__(self) -> None:
        release(self.work)

    def sort(self) -> None:
        for i in range(self.size):
            self.order.keys[i] = self.earliest[i]
        self.order.sort()

    def is_due(self, task: Int, deadline: Long) -> Flag:
        return self.length[task] > 0 and self.latest[task] + self.length[task] <= deadline

    def fill(self, deadline: Long) -> Int:
        """Sum the work that is due. Returns the place from which it ends last, or -1 if none is."""
        work: Long = 0
        end: Long = 0
        last: Int = -1
        for k in range(self.size - 1, -1, -1):
            i: Int = self.order.items[k]
            if self.is_due(i, deadline):
                work += self.length[i]
                if last < 0 or self.earliest[i] + work > end:
                    last, end = k, self.earliest[i] + work
            self.work[k] = work
            if end > deadline and last == k:
                break
        return last

    def packed(self, because: Premises, first: Int, second: Int, deadline: Long, end: Long) -> None:
        """Why the tasks due from a first place on run between its start and an end.

        Those from a second place on start no earlier than that one does.
        """
        for k in range(first, self.size):
            i: Int = self.order.items[k]
            if self.is_due(i, deadline):
                self.starts_from(because, i, self.order.key_at(first if k < second else second))
                self.starts_by(because, i, end - self.length[i])


@shared_propagator(rewind=False, costly=True)
def edge_finding(starts: tuple[View, ...], durations: tuple[View, ...]) -> Steps:
    """Of tasks that run one at a time, one that cannot fit among some others comes after them."""
    posted: Windows = Windows(starts, durations)
    mirror: Windows = Windows(posted.opposites, durations)
    both = posted, mirror
    changes: Watch = watch(starts + posted.opposites + durations)
    because: Premises = Premises()
    backoff: Backoff = Backoff(posted.size // SHARE)
    tasks: Windows
    while True:
        yield changes
        if not backoff.is_due():
            continue
        posted.load()
        mirror.reflect(posted)
        for tasks in both:
            tasks.sort()
            for closing in range(tasks.size):
                deadline: Long = tasks.latest[closing] + tasks.length[closing]
                last: Int = tasks.fill(deadline)
                if last < 0:
                    continue
                done: Long = tasks.order.key_at(last) + tasks.work[last]
                if done > deadline:
                    backoff.reward()
                    tasks.packed(because, last, last, deadline, done - 1)
                    yield fail(because)
                    break
                first: Int = 0
                end: Long = tasks.order.key_at(0) + tasks.work[0]
                for k in range(tasks.size):
                    i: Int = tasks.order.items[k]
                    if tasks.earliest[i] >= done:
                        break
                    if k <= last and tasks.earliest[i] + tasks.work[k] >= end:
                        first, end = k, tasks.earliest[i] + tasks.work[k]
                    late: Long = end + tasks.length[i]
                    if late <= deadline or tasks.is_due(i, deadline):
                        continue
                    if tasks.length[i] and not tasks.is_loose(i):
                        backoff.reward()
                        tasks.packed(because, first, last, deadline, late - 1)
                        tasks.starts_from(because, i, tasks.order.key_at(first))
                        yield tasks.delay(i, done, because)
