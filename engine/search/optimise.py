"""Optimisation: a run of searches, each assuming that the objective beats the best so far.

The bound is an assumption and never a clause, so all that is learnt follows from the problem alone
and is kept. While better solutions keep coming the step doubles, so a range of n values takes about
log n of them. A long step is only a probe: if it proves hard, the next search asks for 1 less.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

from engine.kernel.errors import warn
from engine.kernel.layout import SAT, UNKNOWN, UNSAT
from engine.search.driver import Driver, Progress, Run
from engine.search.learning import CDCL
from engine.search.options import Strategy
from engine.search.results import Result, Status
from engine.search.strategies import strategy_for
from engine.search.workspace import Search, Workspace
from engine.variables.expressions import Expression, weighted_sum
from engine.variables.integers import IntVar
from engine.variables.literals import Literal

PROBE_CONFLICTS = 100  # a probe gets this many, or twice what the last solution took


class Optimum(Result):
    """The best solution that was found. The status is SAT if there is one, proved best or not.

    objective: its value there, or None with no solution.
    optimal: whether it has been proved that no solution is better.
    bound: no solution is better than this. None if the status is UNSAT.
    interrupted: whether Ctrl-C ended the search.
    """

    __slots__ = ("bound", "interrupted", "objective", "optimal")
    objective: int | None
    optimal: bool
    bound: int | None
    interrupted: bool

    def __repr__(self) -> str:
        if self.objective is None:
            return f"<Optimum {self.status.name}: no solution>"
        proof = "proved" if self.optimal else f"not proved, bound {self.bound}"
        return f"<Optimum {self.objective}, {proof}: {self.stats.conflicts} conflicts>"


OnSolution: TypeAlias = Callable[[Optimum], object]


class Scaled(NamedTuple):
    """An objective as `scale * variable + offset`."""

    variable: IntVar
    scale: int
    offset: int


class Descent:
    """A search whose every answer has a lower cost, `sign * variable`, than the one before."""

    def __init__(
        self, work: Workspace, strategy: Strategy, assumed: list[int], variable: IntVar, sign: int
    ) -> None:
        self.work, self.strategy, self.assumed = work, strategy, assumed
        self.variable, self.sign = variable, sign
        self.floor = variable.low if sign > 0 else -variable.high  # no cost is lower
        self.best: int | None = None
        self.step = 1
        self.effort = 0  # the conflicts that the last solution took
        self.guided = isinstance(strategy, CDCL)
        self.truths = b""  # of the best solution
        self.inner: Search | None = None
        self.core: list[int] = []

    def next(self) -> int:
        kernel = self.work.kernel
        while True:
            self.suspend()
            self.floor = max(self.floor, self.variable.min if self.sign > 0 else -self.variable.max)
            if self.best is not None and self.floor >= self.best:
                return UNSAT
            if kernel.poll():
                return UNKNOWN
            target = None
            if self.best is not None:
                self.step = min(self.step, (self.best - self.floor + 1) // 2)
                target = self.best - self.step
            start = kernel.conflicts
            answer = self.attempt(target)
            if answer == SAT:
                cost = self.sign * self.variable.min
                self.step = 1 if self.best is None else 2 * self.step
                self.best, self.effort = cost, kernel.conflicts - start
                self.truths = kernel.snapshot()
                return SAT
            if target is None:
                return answer
            if answer == UNSAT:
                self.floor = target + 1
            elif self.step == 1 or kernel.conflicts == kernel.conflict_limit:
                return UNKNOWN
            else:
                self.step = 1

    def attempt(self, target: int | None) -> int:
        """Search for a cost of at most the target."""
        kernel = self.work.kernel
        bound = []
        if target is not None:
            within = self.variable.le(target) if self.sign > 0 else self.variable.ge(-target)
            bound = [within._code]
        self.inner = self.strategy._search(self.work, self.assumed + bound, None)
        limit = kernel.conflict_limit
        if self.step > 1:
            allowed = kernel.conflicts + max(PROBE_CONFLICTS, 2 * self.effort)
            kernel.conflict_limit = allowed if limit < 0 else min(limit, allowed)
        decisions = self.work.cdcl().decisions if self.guided and self.truths else None
        if decisions is not None:
            decisions.adviser = self.advise
        try:
            answer = self.inner.next()
        finally:
            kernel.conflict_limit = limit
            if decisions is not None:
                decisions.adviser = None
        self.core = self.inner.core if target is None else []
        return answer

    def advise(self, code: int) -> int:
        """Of a literal and its negation, the one that holds in the best solution.

        After Demirović, Chu and Stuckey, "Solution-Based Phase Saving for CP".
        """
        if code >> 1 < len(self.truths):
            return code & ~1 | (not self.truths[code >> 1])
        try:
            return code ^ (not self.work.registry.literal(code)._value_in(self.truths))
        except IndexError:
            return code

    def suspend(self) -> None:
        if self.inner is not None:
            self.inner.suspend()
            self.inner = None


def optimise(
    driver: Driver,
    variable_for: Callable[[Expression], Scaled],
    objective: object,
    sign: int,
    assumptions: Iterable[Literal | int],
    strategy: str | Strategy,
    time_limit: float | None,
    conflict_limit: int | None,
    on_solution: OnSolution | None,
    progress: Progress | None,
) -> Optimum:
    """Minimise `sign * objective`. `variable_for` is called once the arguments have passed."""
    work = driver.work
    run = Run(driver, time_limit, conflict_limit, progress)
    chosen = strategy_for(strategy)
    numbers = work.registry.numbers(assumptions, "the assumptions")
    if on_solution is not None and not callable(on_solution):
        raise TypeError(f"on_solution must be a function, not {on_solution!r:.80}")
    driver.require_idle()
    if type(objective).__module__ == "numpy":
        warn(
            f"the objective is the constant {objective}, since `==` and `!=` on arrays of "
            "variables give Python bools; compare the variables one by one, as with zip"
        )
    variable, scale, offset = variable_for(weighted_sum([1], [objective]))
    run.assumptions = work.problem.literals(numbers)
    direction = sign if scale > 0 else -sign
    run.search = descent = Descent(work, chosen, run.assumptions, variable, direction)

    def report(found: Result, interrupted: bool = False) -> Optimum:
        made = Optimum(found.status, work.registry, run.start, run.end, found._truths, found._core)
        made.objective = scale * found[variable] + offset if found.status is Status.SAT else None
        made.bound = None
        if found.status is not Status.UNSAT:
            floor = descent.floor
            if made.objective is not None:
                floor = min(floor, direction * found[variable])
            made.bound = scale * direction * floor + offset
        made.optimal = made.objective is not None and made.objective == made.bound
        made.interrupted = interrupted
        return made

    best = Result(Status.UNKNOWN, work.registry, (), ())
    try:
        while (result := run.advance(False)).status is Status.SAT:
            best = result
            if on_solution is not None:
                on_solution(report(best))
            if run.lost or work.kernel.limits.interrupted:
                break
        return report(best if best.status is Status.SAT else result)
    except KeyboardInterrupt:
        run.start, run.end = run.start or driver.counters(), driver.counters()
        return report(best, True)
    finally:
        if driver.active is run and not driver.access.thread:
            driver.do(lambda: None)
