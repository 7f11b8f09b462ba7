"""Cutting a cube into smaller ones that cover it and do not overlap."""

from __future__ import annotations

from contextlib import suppress
from time import monotonic

from engine.kernel.errors import Overrun
from engine.parallel.building import Replica
from engine.parallel.lookahead import Lookahead
from engine.parallel.messages import Cube
from engine.variables.integers import IntVar

CANDIDATES = 40
CANDIDATES_WITH_GOALS = 8  # of each kind: a probe runs Python code


class Splitter:
    def __init__(self, replica: Replica, enumerating: bool) -> None:
        self.replica = replica
        registry = replica.work.registry
        self.integers = replica.integers
        if enumerating and replica.chosen is not None:
            # Halves that differ only outside the projection would share their solutions.
            self.integers = [v for v in replica.chosen if isinstance(v, IntVar)]
            self.codes = [
                c for v in replica.chosen if not isinstance(v, IntVar) for c in v._codes()
            ]
        else:
            codes = range(2, 2 * registry.kernel.trail.variables + 1, 2)
            self.codes = [
                code
                for code in codes
                if registry.kernel.numbering.number(code)
                and (replica.plain or not isinstance(registry.owner(code), IntVar))
            ]

    def split(self, cube: Cube, times: int, seconds: float) -> list[Cube]:
        """Halve a cube, and its halves, so many times over or until the time is up.

        The parts come as a stack, with the one that is likeliest to have a solution last.
        """
        replica = self.replica
        driver, kernel = replica.solver._driver, replica.work.kernel
        deadline = monotonic() + seconds
        cubes = [cube]
        for _ in range(times):
            halves = []
            for part in cubes:
                code = 0
                if monotonic() < deadline:
                    with suppress(Overrun):
                        code = driver.do(self.choose, part, deadline + 4 * seconds)
                    kernel.limits.watch(None, None)
                    driver.raise_interruption()
                if code:
                    name = replica.name(code)
                    halves += [part.narrowed(-name), part.narrowed(name)]
                else:
                    halves.append(part)
            cubes = halves
        return cubes

    def choose(self, cube: Cube, deadline: float) -> int:
        """The literal to split a cube on, or 0."""
        kernel = self.replica.work.kernel
        codes = [literal._code for literal in self.replica.assumptions]
        codes += map(self.replica.code, cube.literals)
        kernel.limits.watch(deadline, None)
        kernel.searching = True
        heuristic, kernel.heuristic = kernel.heuristic, None  # probes must not become phases
        best = self.look_ahead() if self.enter(codes) else 0
        kernel.backjump(0)
        kernel.heuristic = heuristic
        return best

    def enter(self, codes: list[int]) -> bool:
        kernel = self.replica.work.kernel
        for code in codes:
            if kernel.propagate() or kernel.trail.value(code) < 0:
                return False
            if not kernel.trail.value(code):
                kernel.decide(code)
        return not kernel.propagate()

    def look_ahead(self) -> int:
        kernel = self.replica.work.kernel
        count = CANDIDATES if kernel.extension is None else CANDIDATES_WITH_GOALS
        unbound = [integer for integer in self.integers if integer.min < integer.max]
        unbound.sort(key=lambda integer: integer.min - integer.max)
        middles = [
            integer.le((integer.min + integer.max) // 2)._code for integer in unbound[:count]
        ]
        if kernel.propagate():
            return 0
        lookahead = Lookahead(kernel)
        return lookahead.best(middles + lookahead.promising(self.codes, count))
