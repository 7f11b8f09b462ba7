"""What passes between the coordinator and its workers.

A task is one short turn at one cube, and its outcome arrives whole or not at all. So any executor
will do, a search stops within a turn, and a lost task can simply be run again.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from engine.kernel.formula import Cnf
from engine.results import Stats
from engine.search.learning import CDCL


class Comparison(NamedTuple):
    """A literal of an integer. Such literals are made on demand, so workers number them apart."""

    integer: int  # its place among the problem's integers
    equality: bool  # `= value`, or else `<= value`
    value: int
    holds: bool

    def __neg__(self) -> Comparison:
        return self._replace(holds=not self.holds)


Name: TypeAlias = int | Comparison  # a literal that means the same to every worker
Clause: TypeAlias = tuple[int, ...]
Solution: TypeAlias = tuple[list[int], tuple[Any, ...] | None]  # a model, and the chosen values


@dataclass(frozen=True)
class Job:
    """All that a worker needs besides its cubes."""

    problem: Cnf | Callable[[], Any]
    assumptions: tuple[int, ...]
    over: tuple[int, ...] | None
    enumerating: bool
    strategy: CDCL
    watchers: str
    seed: int


@dataclass(frozen=True)
class Cube:
    """The part of the search in which some literals hold."""

    literals: tuple[Name, ...] = ()
    blocked: tuple[tuple[Name, ...], ...] = ()  # clauses that rule out the solutions given so far
    seconds: float = 0.0  # spent on it

    @property
    def share(self) -> float:
        return 0.5 ** len(self.literals)

    def narrowed(self, literal: Name) -> Cube:
        blocked = tuple(clause for clause in self.blocked if literal not in clause)
        return Cube((*self.literals, literal), blocked)


@dataclass(frozen=True)
class Task:
    cube: Cube
    seconds: float  # the length of the turn
    splits: int = 0  # how many times over to halve the cube if the turn does not finish it
    learnt: tuple[list[Clause], ...] = ()  # from other turns


@dataclass
class Outcome:
    fingerprint: int  # of the problem as this worker built it
    solutions: list[Solution] = field(default_factory=list)
    rest: list[Cube] = field(default_factory=list)  # what is left of the cube
    core: frozenset[Name] | None = None  # the assumptions and cube literals that refute it
    learnt: list[Clause] = field(default_factory=list)
    stats: Stats = Stats()
    seconds: float = 0.0
    shortest: float = 0.0  # the least length that the worker advises for later turns


@dataclass(frozen=True)
class Failure:
    """The problem's own code raised an exception, which is for the caller."""

    error: BaseException
    traceback: str


@dataclass(frozen=True)
class Lost:
    """A task gave no outcome."""

    reason: str


Reply: TypeAlias = Outcome | Failure | Lost
