"""`cumulative`: tasks that share a resource, by time-tabling.

After Schutt, Feydy, Stuckey and Wallace, "Explaining the Cumulative Propagator".
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import cython

from engine.constraints.edge_finding import MOST_FOR_EDGES, edge_finding
from engine.constraints.naming import shared_propagator
from engine.constraints.tasks import Tasks, check_limit, not_negative, same_length
from engine.goals.conclusions import imply
from engine.goals.conditions import any_change
from engine.goals.goal import Steps
from engine.lowlevel import Constraint, Operand
from engine.solver import Engine
from engine.variables.integers import IntVar

if not cython.compiled:
    from engine.kernel.memory import Flag, Int, Long, Longs, new_longs, release
    from engine.variables.signed import least, witness


def cumulative(
    starts: Iterable[Operand],
    durations: Iterable[Operand],
    demands: Iterable[Operand],
    capacity: Operand,
) -> Constraint:
    """The demands of the tasks that run at one time never add up to more than the capacity.

    Durations, demands and the capacity cannot be negative.
    """
    columns = same_length(starts=starts, durations=durations, demands=demands)
    return Cumulative("cumulative", *columns, Constraint.checked(capacity))


class Cumulative(Constraint):
    def post(self, solver: Engine) -> None:
        starts, durations, demands = [self.as_ints(solver, items) for items in self.operands[:3]]
        capacity = self.as_int(solver, self.operands[3])
        check_limit(starts, durations, demands, [capacity])
        not_negative(solver, [*durations, *demands, capacity])
        tasks = [
            t for t in zip(starts, durations, demands, strict=True) if min(t[1].high, t[2].high) > 0
        ]
        for _, duration, demand in tasks:
            if demand.high > capacity.low:
                solver.post(duration.ge(1) >> (demand <= capacity))
        if tasks:
            make = timetable.named(f"{self.name}_timetable")
            solver.post(make(*zip(*tasks, strict=True), capacity))
        wide = [task[:2] for task in tasks if 2 * task[2].low > capacity.high]
        if 2 < len(wide) <= MOST_FOR_EDGES:
            make = edge_finding.named(f"{self.name}_edge_finding")
            solver.post(make(*zip(*wide, strict=True)))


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


@shared_propagator(rewind=False, costly=True)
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
