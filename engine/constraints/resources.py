"""Goals for tasks that share a resource: time-tabling and edge-finding.

Each rule only delays starts. It runs twice, the second time with time reversed. A task counts with
its least duration and demand.

After Schutt, Feydy, Stuckey and Wallace, "Explaining the Cumulative Propagator", and Baptiste,
Le Pape and Nuijten, "Constraint-Based Scheduling".
"""

from __future__ import annotations

from typing import Any

import cython

from engine.goals.conclusions import fail, imply
from engine.goals.conditions import any_change
from engine.goals.decorator import propagator
from engine.goals.goal import Steps
from engine.kernel.containers import Sorter, Stack
from engine.variables.integers import IntVar

if not cython.compiled:
    from engine.kernel.memory import Flag, Int, Long, Longs, new_longs, release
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


class Profile(Tasks):
    """The use that is certain: `heights[k]` from `times[k]` up to `times[k + 1]`."""

    def __init__(self, starts: Any, durations: Any, demands: Any) -> None:
        Tasks.__init__(self, starts, durations)
        self.demands = tuple(demands)
        self.demand: Longs = new_longs(self.size)
        self.times: Longs = new_longs(2 * self.size)
        self.heights: Longs = new_longs(2 * self.size)
        self.steps: Int = 0
        self.peak: Long = 0

    def __dealloc__(self) -> None:
        release(self.demand)
        release(self.times)
        release(self.heights)

    def build(self) -> None:
        self.sorter.start(2 * self.size)
        for i in range(self.size):
            self.demand[i] = max(0, least(self.demands[i], 1)) if self.length[i] else 0
            if self.demand[i] and self.latest[i] < self.earliest[i] + self.length[i]:
                self.sorter.add(self.latest[i], 2 * i)
                self.sorter.add(self.earliest[i] + self.length[i], 2 * i + 1)
        self.sorter.sort_into(self.order.items, 0)
        self.steps = self.peak = 0
        height: Long = 0
        for k in range(self.sorter.size):
            task: Int = self.order.items[k] >> 1
            ending: Flag = self.order.items[k] & 1 == 1
            time: Long = self.earliest[task] + self.length[task] if ending else self.latest[task]
            height += -self.demand[task] if ending else self.demand[task]
            if self.steps == 0 or self.times[self.steps - 1] < time:
                self.steps += 1
            self.times[self.steps - 1], self.heights[self.steps - 1] = time, height
        for k in range(self.steps):
            self.peak = max(self.peak, self.heights[k])

    def covers(self, task: Int, step: Int) -> Flag:
        return self.latest[task] <= self.times[step] < self.earliest[task] + self.length[task]

    def crowd(self, step: Int, start: Long, end: Long, height: Long, exception: Int) -> list[Any]:
        """Why other tasks use at least a height from a start to an end, within one step."""
        spare: Long = self.heights[step] - height
        if exception >= 0 and self.covers(exception, step):
            spare -= self.demand[exception]
        reason: list[Any] = []
        for i in range(self.size):
            if i == exception or not self.covers(i, step):
                continue
            if self.demand[i] <= spare:
                spare -= self.demand[i]
                continue
            self.until(i, start, reason)
            self.since(i, end - self.length[i], reason)
            self.lasts(i, reason)
            demand: IntVar = self.demands[i]
            if self.demand[i] > demand._low:
                reason.append(witness(demand, 1, self.demand[i]))
        return reason

    def obstacle(self, task: Int, start: Long, step: Int, room: Long) -> Int:
        """The first step from one on that is too high for a task with this start, or -1."""
        while step + 1 < self.steps and self.times[step] < start + self.length[task]:
            if self.heights[step] > room and self.times[step + 1] > start:  # noqa: SIM102
                if not self.covers(task, step):
                    return step
            step += 1
        return -1


@propagator(rewind=False, costly=True)
def timetable(starts: Any, durations: Any, demands: Any, capacity: IntVar) -> Steps:
    """No task can run where the use that is certain leaves it no room."""
    tasks: Profile = Profile(starts, durations, demands)
    changes = any_change(starts, mins=[*durations, *demands], maxes=[capacity])
    sign: Int
    while True:
        yield changes
        for sign in (1, -1):
            tasks.load(sign)
            tasks.build()
            most: Long = -least(capacity, -1)
            step: Int = 0
            if tasks.steps and tasks.peak > least(capacity, 1):
                while tasks.heights[step] < tasks.peak:
                    step += 1
                time: Long = (tasks.times[step] + tasks.times[step + 1] - 1) >> 1
                height: Long = min(tasks.peak, most + 1)
                yield imply(capacity.ge(height), tasks.crowd(step, time, time + 1, height, -1))
                if tasks.peak > most:
                    break
            for i in range(tasks.size):
                room: Long = most - tasks.demand[i]
                start: Long = tasks.earliest[i]
                if tasks.peak <= room or room < 0 or not tasks.demand[i]:
                    continue
                step = tasks.obstacle(i, start, 0, room) if start < tasks.latest[i] else -1
                while step >= 0 and start <= tasks.latest[i]:
                    end: Long = tasks.times[step + 1]
                    time = min(end, start + tasks.length[i]) - 1
                    reason = tasks.crowd(step, time, end, room + 1, i)
                    tasks.since(i, time + 1 - tasks.length[i], reason)
                    tasks.lasts(i, reason)
                    reason.append(witness(tasks.demands[i], 1, tasks.demand[i]))
                    reason.append(witness(capacity, -1, -most))
                    yield imply(tasks.starting(i, end), reason)
                    start, step = end, tasks.obstacle(i, end, step, room)
        else:
            yield from limit_demands(tasks, capacity)


def limit_demands(tasks: Profile, capacity: IntVar) -> Steps:
    """A task can have no more than the others leave while it is sure to run."""
    most: Long = -least(capacity, -1)
    for i in range(tasks.size):
        demand: IntVar = tasks.demands[i]
        if not tasks.demand[i] or -least(demand, -1) == tasks.demand[i]:
            continue
        for step in range(tasks.steps - 1):
            others: Long = tasks.heights[step] - tasks.demand[i]
            if tasks.covers(i, step) and -least(demand, -1) > most - others:
                time: Long = tasks.times[step]
                reason = tasks.crowd(step, time, time + 1, others, i)
                tasks.until(i, time, reason)
                tasks.since(i, time + 1 - tasks.length[i], reason)
                tasks.lasts(i, reason)
                reason.append(witness(capacity, -1, -most))
                yield imply(demand.le(most - others), reason)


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


@propagator(rewind=False, costly=True)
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
