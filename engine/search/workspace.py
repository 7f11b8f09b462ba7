"""All of one engine's state, as the strategies see it."""

from __future__ import annotations

from typing import Any, Protocol

from engine.goals.runtime.scheduler import Scheduler
from engine.kernel.core import Kernel
from engine.kernel.problem import Problem
from engine.search.cdcl import Cdcl
from engine.search.heuristics.tuning import Tuning
from engine.variables.literals import Registry


class Search(Protocol):
    """One search for solutions, under fixed assumptions."""

    core: list[int]  # after UNSAT with no solution found: the assumptions to blame

    def next(self) -> int:
        """SAT with a new solution on the trail, UNSAT if none is left, or UNKNOWN."""

    def suspend(self) -> None:
        """Go back to level 0 and leave the problem as it was. A later `next` carries on."""


class Workspace:
    def __init__(self, framed: bool, seed: int) -> None:
        self.kernel = Kernel(framed)
        self.problem = Problem(self.kernel)
        self.registry = Registry(self.problem)
        self.scheduler = Scheduler(self.registry)
        self.seed = seed
        self.tuning = Tuning()
        self._cdcl: Cdcl | None = None

    def cdcl(self) -> Cdcl:
        if self._cdcl is None:
            self._cdcl = Cdcl(self.kernel, self.tuning, self.seed)
        return self._cdcl

    def rebuild(self, without: Any = ()) -> None:
        """Start again from the problem as it was written."""
        self._cdcl = None
        self.problem.rebuild(without)

    def as_written(self) -> None:
        """Forget what CDCL has learnt or simplified, if anything."""
        if self.kernel.learnt_from or self.kernel.simplified:
            self.rebuild()

    def extend(self) -> None:
        """Give goals and integers their turn in propagation. A goal may read any variable."""
        if self.kernel.extension is None:
            self.kernel.backjump(0)
            self.problem.restore_all()
            self.kernel.extension = self.scheduler
