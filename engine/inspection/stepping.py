"""Stepping through a search by hand: decide, propagate, analyse and backjump."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from engine.inspection.records import Conflict, Lesson, conflict_of, lesson_of
from engine.kernel.errors import EngineError
from engine.search.driver import Driver
from engine.variables.literals import Literal

T = TypeVar("T")


class Stepper:
    """While one conflict stands, every step gives the same `Conflict` object for it."""

    def __init__(self, driver: Driver) -> None:
        self.driver, self.work, self.kernel = driver, driver.work, driver.work.kernel
        self.conflict: Conflict | None = None  # as last shown to the user

    def propagate(self) -> Conflict | None:
        return self.step(self.work.as_written)

    def decide(self, literal: Literal) -> Conflict | None:
        shown = self.conflict
        conflict = self.propagate()
        if conflict is not None:
            if conflict is shown and self.kernel.trail.level:
                raise EngineError("there is a conflict: backjump before the next decision")
            return conflict
        if literal.value is not None:
            raise ValueError(f"cannot decide {literal!r}: it is {literal.value} already")
        self.kernel.decisions += 1
        return self.step(self.kernel.decide, literal._code)

    def new_level(self) -> None:
        if self.propagate() is not None:
            raise EngineError("there is a conflict: backjump before opening a level")
        self.driver.do(self.kernel.decide, 0)

    def analyze(self, conflict: Conflict, cut: str) -> Lesson:
        if conflict is not self.conflict or conflict is not self.propagate():
            raise EngineError("that conflict has been undone, or belongs to another engine")
        return self.driver.do(lesson_of, self.work, conflict, cut)

    def backjump(self, level: int) -> None:
        self.driver.do(self.cut_back, level)

    def cut_back(self, level: int) -> None:
        kernel = self.kernel
        kernel.backjump(level)
        if kernel.trail.head < kernel.trail.size:  # a clause added above this level has acted
            kernel.propagate_clauses()

    def settle(self) -> None:
        """Propagate what is pending, unless an enumeration has a solution on the trail."""
        if self.driver.active is None:
            self.step(lambda: None)

    def look(self, read: Callable[..., T], *args: object) -> T:
        """Call `read` with the workspace. An enumeration's solution stays on the trail."""
        return self.driver.do(read, self.work, *args, keep=self.driver.active)

    def step(self, action: Callable[..., None], *args: int) -> Conflict | None:
        self.driver.do(self.act_and_propagate, action, args)
        return self.conflict

    def act_and_propagate(self, action: Callable[..., None], args: tuple[int, ...]) -> None:
        kernel = self.kernel
        kernel.limits.watch(None, None)
        kernel.limits.interrupted = kernel.halted = False
        action(*args)
        while kernel.propagate() < 0 and kernel.interruption is None:
            kernel.limits.interrupted = kernel.halted = False  # interrupt() is for searches
        if not kernel.conflict:
            self.conflict = None
        elif self.conflict is None or self.conflict._stamp != (kernel.conflict, kernel.undos):
            self.conflict = conflict_of(self.work)
