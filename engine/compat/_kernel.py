"""What the other solvers' interfaces need that `Engine` does not offer."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TextIO

from engine.kernel.containers import Stack
from engine.kernel.layout import DECISION
from engine.solver import Engine


def new_engine(proof: TextIO | None = None) -> Engine:
    """An engine that tries false first, as MiniSat does: programs tend to expect small models."""
    solver = Engine("inline", proof=proof)
    solver._work.tuning = replace(solver._work.tuning, initial_phase=-1)
    return solver


def padded(model: list[int], variables: int) -> list[int]:
    """A model with a number for each variable from 1 up. Those that it lacks are false."""
    if len(model) == variables:
        return model
    full = list(range(-1, -variables - 1, -1))
    for number in model:
        full[abs(number) - 1] = number
    return full


@contextmanager
def stopping(solver: Engine, left: Callable[[], float]) -> Iterator[None]:
    """Within this block, a search stops once no decisions or propagations are `left()`."""
    kernel = solver._work.kernel
    limits: Any = kernel.limits
    expired = limits.expired

    def spent() -> bool:
        room = left()  # each takes at least a tick, so the next look comes in time
        kernel.next_poll = int(min(kernel.next_poll, kernel.watchers.ticks + room))
        return bool(expired()) or room <= 0

    limits.expired, kernel.next_poll = spent, 0
    try:
        yield
    finally:
        del limits.expired


@contextmanager
def keeping(solver: Engine, phases: dict[int, int]) -> Iterator[None]:
    """Within this block, CDCL decides these variables only as the literals given for them."""
    work = solver._work

    def begin() -> Any:
        work.kernel.backjump(0)
        codes = Stack()
        codes.fill(work.problem.literals([*phases.values()]))
        work.problem.freeze(codes)  # an eliminated variable would take any value that fits
        wanted = {code >> 1: code for code in codes.as_list()}
        decisions = work.cdcl().decisions
        decisions.adviser = lambda code: wanted.get(code >> 1, code)
        return decisions

    decisions = solver._driver.do(begin)
    try:
        yield
    finally:
        decisions.adviser = None


def stop_eliminating(solver: Engine) -> None:
    work = solver._work
    work.tuning = replace(work.tuning, eliminate=False, equivalences=False)
    solver._driver.do(work.rebuild)


def propagations(solver: Engine) -> int:
    return solver._work.kernel.watchers.propagations


def is_searching(solver: Engine) -> bool:
    """Whether the caller was called by the engine."""
    return bool(solver._driver.access.is_inside())


def is_decision(solver: Engine, number: int) -> bool:
    """Whether a true literal was decided or assumed. `Engine.trail` is closed to a goal."""
    work = solver._work
    return bool(work.kernel.trail.record(work.problem.literal(number))[3] == DECISION)


def prefer(solver: Engine, numbers: list[int]) -> None:
    """Make some literals the phases of their variables."""
    work = solver._work

    def act() -> None:
        work.kernel.backjump(0)
        for code in work.problem.literals(numbers):
            work.cdcl().decisions.prefer(code)

    solver._driver.do(act)


def consequences(solver: Engine, numbers: list[int], save_phases: bool) -> tuple[bool, list[int]]:
    """Whether assuming some literals in turn meets no conflict, and what it binds above level 0.

    Unlike `Engine.decide`, this keeps what has been learnt.
    """
    work, kernel = solver._work, solver._work.kernel

    def act() -> tuple[bool, list[int]]:
        kernel.backjump(0)
        kernel.limits.interrupted = kernel.halted = False
        codes = work.problem.literals(numbers)
        work.problem.restore_all()  # an eliminated variable may be a consequence too
        consistent = not kernel.propagate()
        start = kernel.trail.size
        for code in codes:
            consistent = consistent and kernel.trail.value(code) >= 0
            if consistent and not kernel.trail.value(code):
                kernel.decide(code)
                consistent = not kernel.propagate()
        bound = [kernel.numbering.number(code) for code in kernel.trail.bindings(start)]
        heuristic = kernel.heuristic
        kernel.heuristic = heuristic if save_phases else None
        kernel.backjump(0)
        kernel.heuristic = heuristic
        return consistent, [number for number in bound if number]

    try:
        return solver._driver.do(act)
    finally:
        solver._driver.raise_interruption()
