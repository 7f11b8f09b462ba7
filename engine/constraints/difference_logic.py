"""Difference logic over the integers: facts of the form `x - y <= c`.

Each fact is an edge from y to x of length c. Some facts are consistent just when their graph has no
cycle of negative length, and then shortest distances fit them. A simple cycle is a minimal core.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TypeAlias

from engine.constraints.theories import Theory
from engine.propagators.integers import integer
from engine.propagators.variables import Literal, Variable
from engine.results import Result
from engine.solver import Engine

Edge: TypeAlias = tuple[int, int, int]  # x, y, c, with the unknowns numbered


class DifferenceLogic:
    """Unbounded integer unknowns, each named by any hashable value, and literals about them.

    eager: check as literals become true. If false, check only complete assignments.
    """

    def __init__(self, solver: Engine, *, eager: bool = True) -> None:
        self._theory = Theory(solver, self._consistent, eager=eager, core=self._cycle)
        self._unknowns: dict[Hashable, int] = {}
        self._atoms: dict[Edge, Literal] = {}
        self._distances: list[int] = []  # fit the last consistent facts, so nearly fit the next

    def le(self, x: Hashable, y: Hashable, c: int) -> Literal:
        """The literal `x - y <= c`. Its negation is `x - y > c`."""
        c = integer(c)
        for unknown in (x, y):
            hash(unknown)
            if isinstance(unknown, Variable):
                raise TypeError(f"an unknown is a name, such as a string, not variable {unknown!r}")
        i, j = (self._unknowns.setdefault(unknown, len(self._unknowns)) for unknown in (x, y))
        edge, opposite = (i, j, c), (j, i, -c - 1)
        if edge not in self._atoms:
            literal = self._theory.atom(edge, opposite, f"({x} - {y} <= {c})")
            self._atoms[edge], self._atoms[opposite] = literal, ~literal
        return self._atoms[edge]

    def ge(self, x: Hashable, y: Hashable, c: int) -> Literal:
        """The literal `x - y >= c`."""
        return self.le(y, x, -integer(c))

    def values(self, solution: Result, zero: Hashable = None) -> dict[Hashable, int]:
        """The least values, none negative, that agree with a solution on every literal.

        If `zero` names an unknown, they are all shifted to make that one 0.
        """
        distances = [0] * len(self._unknowns)
        if relax([(y, x, c) for x, y, c in self._theory.facts(solution)], distances):
            raise ValueError("the facts of that solution are not consistent")
        origin = 0 if zero is None else distances[self._unknowns[zero]]
        return {unknown: origin - distances[i] for unknown, i in self._unknowns.items()}

    def _consistent(self, edges: list[Edge]) -> bool:
        return not self._cycle(edges)

    def _cycle(self, edges: list[Edge]) -> list[int]:
        distances = self._distances + [0] * (len(self._unknowns) - len(self._distances))
        cycle = relax(edges, distances)
        if not cycle:
            self._distances = distances
        return cycle


def relax(edges: list[Edge], distances: list[int]) -> list[int]:
    """Bellman-Ford: lower the distances until they fit, or give a negative cycle's positions."""
    leaving: list[list[int]] = [[] for _ in distances]
    for i, (_, y, _) in enumerate(edges):
        leaving[y].append(i)
    parents: dict[int, int] = {}  # the edge that last lowered each unknown
    changed: Iterable[int] = range(len(distances))
    steps = 0
    while changed:
        lowered = {}
        for y in changed:
            for i in leaving[y]:
                x, _, c = edges[i]
                if distances[y] + c < distances[x]:
                    distances[x] = distances[y] + c
                    parents[x] = lowered[x] = i
        changed, steps = lowered, steps + len(lowered)
        if steps >= len(parents):  # often enough to end early, and seldom enough to cost little
            steps = 0
            if cycle := cycle_among(parents, edges):
                return cycle
    return []


def cycle_among(parents: dict[int, int], edges: list[Edge]) -> list[int]:
    """A cycle of the edges that last lowered each unknown. Any such cycle is negative."""
    reached_from: dict[int, int] = {}
    for start in parents:
        if start in reached_from:
            continue
        x = start
        while x in parents and x not in reached_from:
            reached_from[x] = start
            x = edges[parents[x]][1]
        if reached_from.get(x) == start:
            cycle = [parents[x]]
            while (y := edges[cycle[-1]][1]) != x:
                cycle.append(parents[y])
            return cycle
    return []
