"""Handing cubes to workers until the search is over.

The cubes that are waiting or running always cover all of the search that is not finished. One
leaves only when an outcome says what became of it, so losing a worker cannot make an answer UNSAT.
"""

from __future__ import annotations

import math
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import astuple, replace
from itertools import takewhile
from time import monotonic
from typing import Protocol

from engine.kernel.errors import EngineError
from engine.kernel.limits import REPORT_EVERY
from engine.parallel.messages import (
    Clause,
    Cube,
    Failure,
    Lost,
    Name,
    Outcome,
    Reply,
    Solution,
    Task,
)
from engine.results import Stats

TURN = 0.1  # seconds
SHORT_TURN = 0.03  # while some workers have no cube
TURNS_A_SECOND = 500  # that one coordinator, or a Dask scheduler, can keep up with
CUBES_A_WORKER = 2  # with fewer than this, any cube that outlasts its turn is split
HARD = 1 / 16  # so is one that has cost this share of one worker's work so far
MOST_SPLITS = 4  # in one turn
ATTEMPTS = 3  # at a cube whose workers are lost
SHARED_TURNS = 16  # a task carries the clauses of at most this many turns
POLL = 0.05  # seconds

Progress = Callable[[Stats, float], object]


class Pool(Protocol):
    size: int

    def submit(self, task: Task) -> None:
        """Start a task. No more than `size` run at once."""

    def collect(self, timeout: float) -> tuple[Task, Reply] | None:
        """A task that has ended, if one does in time."""

    def close(self) -> None:
        """Stop all work."""


class Coordinator:
    def __init__(self, progress: Progress | None = None) -> None:
        self.progress = progress
        self.waiting = deque([Cube()])
        self.latest = Cube()  # that of the worker which has just become free
        self.running = 0
        self.expected = 0  # the cubes that the running tasks may give back
        self.finished = 0.0  # the share of the search
        self.complete = False  # no cube is left
        self.stats = Stats()
        self.work = 0.0  # seconds, summed over the workers
        self.shortest = 0.0  # the least turn that gets anywhere on this problem
        self.blamed: set[Name] = set()  # the union of the cores
        self.learnt: deque[list[Clause]] = deque()
        self.losses: dict[tuple[Name, ...], int] = {}
        self.fingerprint: int | None = None
        self.next_report = monotonic() + REPORT_EVERY

    def search(self, pool: Pool, assumptions: set[int], deadline: float) -> Iterator[Solution]:
        """Each solution as it arrives. Afterwards `complete` tells whether that was all of them."""
        while self.waiting or self.running:
            remaining = deadline - monotonic()
            if remaining <= 0:
                return
            while self.waiting and self.running < pool.size:
                pool.submit(self.next_task(pool.size, remaining))
            ended = pool.collect(min(POLL, remaining))
            if ended is not None:
                task, reply = ended
                self.running -= 1
                self.expected -= 1 << task.splits
                if isinstance(reply, Failure):
                    reply.error.add_note(f"\nIn the worker:\n{reply.traceback}")
                    raise reply.error
                if isinstance(reply, Outcome):
                    self.absorb(task, reply, assumptions, pool.size)
                    yield from reply.solutions
                    if reply.core is not None and reply.core <= assumptions:
                        self.blamed = set(reply.core)
                        break
                elif not self.retry(task.cube, reply):
                    return
            if monotonic() >= self.next_report:
                self.report()
        self.complete, self.finished = True, 1.0

    def next_task(self, workers: int, remaining: float) -> Task:
        cube = max(self.waiting, key=self.nearness)
        self.waiting.remove(cube)
        turn = max(TURN, workers / TURNS_A_SECOND)
        wanted = CUBES_A_WORKER * workers - len(self.waiting) - self.expected
        splits = min(int(math.log2(max(wanted, 1))), MOST_SPLITS)
        if cube.seconds + turn >= HARD * self.work / workers:
            splits = max(splits, 1)
        if self.running + len(self.waiting) + 1 < workers:
            turn = SHORT_TURN
        self.running += 1
        self.expected += 1 << splits
        return Task(cube, min(max(turn, self.shortest), remaining), splits, tuple(self.learnt))

    def nearness(self, cube: Cube) -> tuple[int, int]:
        """What a worker has just learnt serves best in the neighbouring cubes."""
        pairs = zip(cube.literals, self.latest.literals, strict=False)
        common = sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], pairs))
        return common, -len(cube.literals)

    def absorb(self, task: Task, outcome: Outcome, assumptions: set[int], workers: int) -> None:
        if self.fingerprint not in (None, outcome.fingerprint):
            raise EngineError(
                "the workers built different problems: a building function must do the same each "
                "time, so seed its random numbers and sort any set of strings that it loops over"
            )
        self.fingerprint = outcome.fingerprint
        self.stats = Stats(*map(sum, zip(astuple(self.stats), astuple(outcome.stats), strict=True)))
        self.work += outcome.seconds
        self.losses.pop(task.cube.literals, None)
        self.shortest = max(outcome.shortest, 0.9 * self.shortest)
        self.learnt.append(outcome.learnt)
        if len(self.learnt) > min(2 * workers, SHARED_TURNS):
            self.learnt.popleft()
        self.latest = task.cube
        spent = task.cube.seconds + outcome.seconds if len(outcome.rest) == 1 else 0.0
        self.waiting.extend(replace(cube, seconds=spent) for cube in outcome.rest)
        if not outcome.rest:
            self.finished += task.cube.share
        if outcome.core is not None:
            self.blamed |= outcome.core
            self.discard(outcome.core - assumptions)

    def discard(self, core: frozenset[Name]) -> None:
        """Drop the waiting cubes that are refuted for the same reason as one that has ended."""
        kept: deque[Cube] = deque()
        for cube in self.waiting:
            if core.issubset(cube.literals):
                self.finished += cube.share
            else:
                kept.append(cube)
        self.waiting = kept

    def retry(self, cube: Cube, lost: Lost) -> bool:
        self.losses[cube.literals] = losses = self.losses.get(cube.literals, 0) + 1
        if losses == ATTEMPTS:
            message = f"the answer is unknown: a cube was lost {losses} times ({lost.reason})"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        self.waiting.append(cube)
        return losses < ATTEMPTS

    def report(self) -> None:
        self.next_report = monotonic() + REPORT_EVERY
        if self.progress is not None:
            self.progress(self.stats, self.finished)
