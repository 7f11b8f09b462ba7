"""A worker: one engine that takes turn after turn at a job's cubes, and keeps what it learns."""

from __future__ import annotations

import pickle
import traceback
from functools import cached_property
from time import monotonic
from typing import Any

from engine.kernel.errors import EngineError
from engine.parallel.building import Replica, dumps
from engine.parallel.exchange import Exchange
from engine.parallel.messages import Cube, Failure, Job, Outcome, Task
from engine.parallel.splitting import Splitter
from engine.results import SearchStopped, Stats, Status, between

BATCH = 200_000  # about this many literals of solutions end a turn early
SECONDS_A_LITERAL = 1e-6  # a turn must outweigh a few passes over the formula
GRACE = 5  # with goals, a turn that meets no conflict to end at may last this many times as long


class Worker:
    """Builds the problem in its first task, so that an error there is reported as any other."""

    def __init__(self, job: Job) -> None:
        self.job = job

    def run(self, task: Task) -> bytes:
        """The pickled `Outcome` or `Failure` of a task. Solutions may hold values of any class."""
        try:
            outcome = self.conqueror.turn(task)
            return pickle.dumps(outcome) if self.conqueror.replica.plain else dumps(outcome)
        except Exception as error:
            text = traceback.format_exc()
            try:
                data = dumps(Failure(error, text))
                pickle.loads(data)
            except Exception:
                data = pickle.dumps(Failure(EngineError(f"a worker raised {error!r}"), text))
            return data

    @cached_property
    def conqueror(self) -> Conqueror:
        return Conqueror(self.job)


class Conqueror:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.replica = Replica(job)
        self.solver, self.kernel = self.replica.solver, self.replica.work.kernel
        self.splitter = Splitter(self.replica, job.enumerating)
        # A goal's lemmas and variables are its own worker's, so only plain formulas share clauses.
        self.exchange = Exchange(self.kernel) if self.replica.plain else None

    def turn(self, task: Task) -> Outcome:
        driver = self.solver._driver
        start, before = monotonic(), driver.counters()
        outcome = Outcome(self.replica.fingerprint)
        if self.exchange is not None:
            for clauses in task.learnt:
                driver.do(self.exchange.accept, clauses)
        rest = (self.enumerate if self.job.enumerating else self.solve)(task, outcome)
        outcome.stats = between(before, driver.counters())
        outcome.shortest = self.replica.work.problem.written.size * SECONDS_A_LITERAL
        if rest is not None:
            if driver.damaged or not (outcome.stats.conflicts or outcome.solutions):
                outcome.rest, outcome.shortest = [rest], 2 * task.seconds
            else:
                outcome.rest = self.splitter.split(rest, task.splits, max(task.seconds, 0.1))
        if self.exchange is not None:
            outcome.learnt = driver.do(self.exchange.collect)
        outcome.seconds = monotonic() - start
        return outcome

    def arguments(self, task: Task) -> dict[str, Any]:
        codes = self.solver._driver.do(lambda: [*map(self.replica.code, task.cube.literals)])
        cube = [self.replica.work.registry.literal(code) for code in codes]
        how = {"assumptions": self.replica.assumptions + cube, "strategy": self.job.strategy}
        if self.kernel.extension is None:
            return {**how, "time_limit": task.seconds}
        end = monotonic() + task.seconds

        def wind_down(_: Stats) -> None:  # a time limit can strike in a goal, and cost all learning
            if monotonic() >= end:
                self.kernel.conflict_limit = self.kernel.conflicts

        return {**how, "time_limit": GRACE * max(task.seconds, 0.1), "progress": wind_down}

    def solve(self, task: Task, outcome: Outcome) -> Cube | None:
        """Look for one solution in a cube. Gives the cube back if it is not finished."""
        arguments = self.arguments(task)
        result = self.solver.solve(**arguments)
        if result.status is Status.UNKNOWN:
            return task.cube
        if result.status is Status.SAT:
            outcome.solutions.append(self.replica.solution(result))
        else:
            blamed = set(result.core)
            names = *self.job.assumptions, *task.cube.literals
            pairs = zip(names, arguments["assumptions"], strict=True)
            outcome.core = frozenset(name for name, literal in pairs if int(literal) in blamed)
        return None

    def enumerate(self, task: Task, outcome: Outcome) -> Cube | None:
        """Find new solutions in a cube. Gives what is left of it, if anything."""
        replica, driver = self.replica, self.solver._driver
        solutions = self.solver.solutions(replica.chosen, **self.arguments(task))
        search: Any = solutions._run.search
        search.blocked = driver.do(lambda: [[*map(replica.code, c)] for c in task.cube.blocked])
        end = monotonic() + task.seconds
        room = BATCH // (10 + self.kernel.trail.variables)
        try:
            for result in solutions:
                outcome.solutions.append(replica.solution(result))
                if len(outcome.solutions) > room or monotonic() >= end:
                    break
            else:
                return None
        except SearchStopped:
            if driver.damaged:  # the clauses that rule out these solutions went with the rest
                outcome.solutions.clear()
                return task.cube
        solutions.close()
        if search.exhausted:
            return None
        blocked = tuple(tuple(map(replica.name, clause)) for clause in search.blocked)
        return Cube(task.cube.literals, blocked)
