"""What the other solvers' interfaces need that `Engine` does not offer."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TextIO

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
def stopping(solver: Engine, due: Callable[[], bool]) -> Iterator[None]:
    """Within this block, a search stops at the first look at its limits at which `due()`."""
    limits: Any = solver._work.kernel.limits
    expired = limits.expired
    limits.expired = lambda: expired() or due()
    try:
        yield
    finally:
        del limits.expired


def propagations(solver: Engine) -> int:
    return solver._work.kernel.watchers.propagations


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
