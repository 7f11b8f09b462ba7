"""`check_propagator`: a constraint against a plain predicate, by brute force on small domains.

A case is a list of steps: facts given before the constraint is posted, decisions and backjumps.
After each step the engine's bindings and reasons are compared with the predicate's solutions. All
short cases are tried, then long random ones, then a whole search with learning.
"""

from __future__ import annotations

import inspect
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from engine.checking.cases import BACKJUMP, DECIDE, GIVEN, Case, Fault, NewEngine, Step, Subject

MAX_ASSIGNMENTS = 100_000


@dataclass(frozen=True)
class Report:
    """What `check_propagator` found. It is true if it found no fault.

    fault: None, `"wrong pruning"`, `"missed violation"`, `"wrong reason"` or `"broken contract"`.
    steps: the smallest counter-example that was found.
    complete: every value that is in no solution was pruned, in every case.
    bounds_complete: the least and greatest values of each variable were always in a solution that
        lies within the bounds of the others.
    """

    fault: str | None
    steps: tuple[str, ...]
    detail: str
    complete: bool
    bounds_complete: bool
    cases: int

    def __bool__(self) -> bool:
        return self.fault is None

    def __repr__(self) -> str:
        if self.fault is not None:
            steps = "; ".join(self.steps) or "none"
            return f"{self.fault}: {self.detail}\nsteps: {steps}"
        pruning = "complete" if self.complete else f"not complete: {self.detail}"
        return f"no fault in {self.cases} cases; the pruning is {pruning}"


def check_constraint(
    new_engine: NewEngine,
    factory: Callable[..., object],
    predicate: Callable[..., object],
    domains: Sequence[Any],
    aliased: bool,
    cases: int,
    seed: int,
) -> Report:
    """The work of `check_propagator`. Each case runs on an engine from `new_engine`."""
    if not callable(factory) or not callable(predicate):
        raise TypeError("check_propagator takes a factory of goals and then a predicate")
    domains = checked_domains(domains)
    build = builder(factory)
    rng = Random(seed)
    plain = Subject(new_engine, build, predicate, domains, list(range(len(domains))))
    subjects = [(plain, cases)]
    if aliased:
        shapes = list(sharings(domains))
        share = max(cases // max(len(shapes), 1), min(cases, 30))
        subjects += [
            (Subject(new_engine, build, predicate, domains, shape), share) for shape in shapes
        ]
    fault = next(filter(None, (first_fault(*subject, rng) for subject in subjects)), None)
    tried = sum(subject.cases for subject, _ in subjects)
    if fault is not None:
        return Report(fault.kind, fault.steps, fault.detail, False, False, tried)
    return Report(None, (), plain.unpruned, not plain.unpruned, plain.tight_bounds, tried)


def checked_domain(domain: Any) -> Any:
    if isinstance(domain, Iterable) and not isinstance(domain, str):
        return domain if isinstance(domain, range) else tuple(dict.fromkeys(domain))
    if domain is not bool:
        raise TypeError("`domains` lists, for each variable, bool, a range or a list of values")
    return domain


def checked_domains(domains: Any) -> list[Any]:
    checked = list(map(checked_domain, domains if isinstance(domains, Iterable) else [None]))
    size = math.prod(2 if domain is bool else len(domain) for domain in checked)
    if not 0 < size <= MAX_ASSIGNMENTS:
        raise ValueError(f"the domains allow {size:,} assignments, not 1 to {MAX_ASSIGNMENTS:,}")
    return checked


def builder(factory: Callable[..., Any]) -> Callable[[Any, list[Any]], Any]:
    names = list(inspect.signature(factory).parameters)
    if names[:1] == ["solver"] and "solver" not in inspect.getfullargspec(factory).kwonlyargs:
        return lambda solver, variables: factory(solver, *variables)
    if "solver" in names:
        return lambda solver, variables: factory(*variables, solver=solver)
    return lambda solver, variables: factory(*variables)


def sharings(domains: list[Any]) -> Iterator[list[int]]:
    """For each pair of places with one domain: the first place of each argument's variable."""
    for first, second in itertools.combinations(range(len(domains)), 2):
        if domains[first] == domains[second]:
            yield [first if place == second else place for place in range(len(domains))]


def first_fault(subject: Subject, budget: int, rng: Random) -> Fault | None:
    moves = subject.moves()
    short = list(itertools.islice(short_cases(moves), (budget + 1) // 2))
    long = (random_case(moves, subject.size, rng) for _ in range(budget - len(short)))
    for steps in itertools.chain(short, long if moves else ()):
        if fault := Case(subject).run(steps):
            return smallest(subject, steps, fault)
    fault, steps = Case(subject).search()
    if steps and (again := Case(subject).run(steps)):
        return smallest(subject, steps, again)
    return fault


def short_cases(moves: list[Step]) -> Iterator[list[Step]]:
    """Every sequence of decisions, shortest first."""
    for length in range(len(moves) + 1):
        yield from map(list, itertools.permutations(moves, length))


def random_case(moves: list[Step], size: int, rng: Random) -> list[Step]:
    given = rng.choices(moves, k=rng.choice((0, 0, 0, 1, 2, size)))
    steps = [step._replace(action=GIVEN) for step in given]
    for _ in range(6 * size):
        back = Step(BACKJUMP, value=rng.choice((1, 1, 2, size)))
        steps.append(back if rng.random() < 0.2 else rng.choice(moves))
    return steps


def smallest(subject: Subject, steps: list[Step], fault: Fault) -> Fault:
    """Drop steps while the case still fails, then try the cases that are shorter still."""
    shrinking = True
    while shrinking:
        shrinking = False
        for fewer in simpler(steps):
            if found := Case(subject).run(fewer):
                steps, fault, shrinking = fewer, found, True
                break
    for fewer in itertools.islice(short_cases(subject.moves()), 2000):
        if len(fewer) >= len(steps):
            break
        if found := Case(subject).run(fewer):
            return found
    return fault


def simpler(steps: list[Step]) -> Iterator[list[Step]]:
    for width in (len(steps) // 2, 1, 2):
        for i in range(len(steps) - width, -1, -1) if width else ():
            yield steps[:i] + steps[i + width :]
    if any(step.action == GIVEN for step in steps):
        yield [step._replace(action=DECIDE) if step.action == GIVEN else step for step in steps]
