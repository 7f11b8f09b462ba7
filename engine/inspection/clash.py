"""A minimal set of constraints that clash.

A goal cannot be switched off by an assumption, so each test rebuilds the engine from a part of what
was posted.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from time import monotonic
from typing import TypeAlias

from engine.goals.goal import Goal
from engine.inspection.antecedents import Antecedent, Antecedents, is_definition, written_clauses
from engine.search.calls import new_run
from engine.search.cores import minimal_core
from engine.search.driver import Driver
from engine.search.names import Part
from engine.search.results import SearchStopped, Status
from engine.variables.literals import Literal

Member: TypeAlias = str | Goal | Antecedent


def clash(
    driver: Driver, assumptions: Iterable[Literal | int], time_limit: float | None
) -> list[Member] | None:
    work = driver.work
    trials = Trials(driver, work.registry.numbers(assumptions, "the assumptions"), time_limit)
    if trials.solve():
        return None
    trials.set_aside()
    try:
        named = [part for parts in work.names.parts.values() for part in parts]
        if named and trials.solve_without(named):
            return trials.narrow(list(work.names.parts.items()), [])
        return trials.narrow(trials.unnamed(named), named)
    finally:
        trials.put_back()


class Trials:
    """Solves an engine with some of its constraints left out."""

    def __init__(self, driver: Driver, assumptions: list[int], time_limit: float | None) -> None:
        self.driver, self.work, self.assumptions = driver, driver.work, assumptions
        self.time_limit, self.start = time_limit, monotonic()

    def solve(self) -> bool:
        left = self.time_limit
        result = new_run(self.driver, None, self.assumptions, "cdcl", left).advance(True)
        if left is not None:
            now = monotonic()
            self.time_limit, self.start = max(0, left - (now - self.start)), now
        if result.status is Status.UNKNOWN or left == 0:
            raise SearchStopped("the search was stopped before a minimal clash was found")
        return bool(result)

    def set_aside(self) -> None:
        """A lemma holds only while its goal does, and a proof is about the whole problem."""
        kernel, scheduler = self.work.kernel, self.work.scheduler
        self.goals, self.lemmas, self.proof = scheduler.goals, dict(scheduler.lemmas), kernel.proof
        scheduler.lemmas.clear()
        kernel.proof = None

    def put_back(self) -> None:
        """The engine is left as damaged, so that its next operation rebuilds it in full."""
        self.driver.damaged = True
        self.erase_lemmas()
        kernel, scheduler = self.work.kernel, self.work.scheduler
        scheduler.goals, kernel.proof = self.goals, self.proof
        scheduler.lemmas.update(self.lemmas)
        self.driver.do(lambda: None)

    def erase_lemmas(self) -> None:
        while self.work.scheduler.lemmas:
            self.work.problem.erase(self.work.scheduler.lemmas.popitem()[1])

    def goals_without(self, parts: list[Part]) -> list[Goal]:
        """One goal may have been posted several times, so they are counted."""
        omitted = Counter(part for part in parts if isinstance(part, Goal))
        return list((Counter(self.goals) - omitted).elements())

    def solve_without(self, parts: list[Part]) -> bool:
        self.erase_lemmas()
        self.work.scheduler.goals = self.goals_without(parts)
        offsets = [part for part in parts if isinstance(part, int)]
        self.driver.do(self.work.rebuild, [*offsets, *self.lemmas.values()])
        return self.solve()

    def unnamed(self, named: list[Part]) -> list[tuple[Member, list[Part]]]:
        """The user's clauses and goals that have no name, each by itself."""
        self.erase_lemmas()
        antecedents = Antecedents(self.work)
        skipped = {*named, *self.lemmas.values()}
        clauses: list[tuple[Member, list[Part]]] = [
            (antecedents.of_clause(codes), [offset])
            for offset, codes in written_clauses(self.work)
            if offset not in skipped and not is_definition(self.work, codes)
        ]
        return clauses + [(goal, [goal]) for goal in self.goals_without(named)]

    def narrow(
        self, candidates: Sequence[tuple[Member, list[Part]]], omitted: list[Part]
    ) -> list[Member]:
        def clashes(chosen: list[int]) -> bool:
            others = set(range(len(candidates))).difference(chosen)
            return not self.solve_without(omitted + [p for i in others for p in candidates[i][1]])

        return [candidates[i][0] for i in minimal_core(len(candidates), clashes)]
