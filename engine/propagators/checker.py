"""`Engine(check=True)`: testing each reason that a goal states.

The goal runs afresh from the reason alone, and most often draws the conclusion again. If it does
not, that may only mean that it prunes less from a cold start. So it is accused only on a witness:
values for all that it looks at, which fit the reason, break the conclusion, and which it accepts.
"""

from __future__ import annotations

from collections.abc import Collection
from random import Random
from typing import Any

from engine.propagators.arguments import copied
from engine.propagators.domains import Domain, Domains, Rejected
from engine.propagators.errors import WrongReason
from engine.propagators.reasons import place_of
from engine.propagators.sandbox import Sandbox, Undecided
from engine.propagators.variables import Registry

PROBES = 24  # attempts to find a witness
REMEMBERED = 100_000  # reasons that have passed


class Checker:
    def __init__(self, registry: Registry, lemmas: Collection[frozenset[int]]) -> None:
        self.registry = registry
        self.lemmas = lemmas
        self.stated: list[tuple[Any, int]] = []  # by the running goal: conclusions and chains
        self.passed: set[Any] = set()
        self.gives_results: dict[Any, bool] = {}  # for each place at which goals use `call`

    def reset(self) -> None:
        self.stated.clear()
        self.passed.clear()

    def note_call(self, request: Any, outcome: Any) -> None:
        gave = outcome.value is not None or outcome.error is not None
        self.gives_results[site(request)] = gave or self.gives_results.get(site(request), False)

    def perform(self, request: Any) -> Any:
        """A `call` that has only ever given None is a side effect, and is not repeated."""
        gives_results = self.gives_results.get(site(request))
        if gives_results is None:
            raise Undecided
        return copied(request.function(*request.arguments)) if gives_results else None

    def check_stated(self) -> None:
        stated, self.stated = self.stated, []
        for conclusion, chain in stated:
            self.check(conclusion, chain)

    def check(self, conclusion: Any, chain: int) -> None:
        """Only while no goal is running."""
        premises = self.registry.evidence.literals(chain)
        key = (conclusion.task.goal, conclusion.literal, frozenset(premises))
        if key in self.passed:
            return
        witness = self.witness(conclusion, premises)
        if witness is not None:
            problem = self.accusation(conclusion, premises, witness)
            task = conclusion.task
            raise WrongReason(*task.mistake(problem, place_of(task, conclusion)).args)
        if len(self.passed) == REMEMBERED:
            self.passed.clear()
        self.passed.add(key)

    def witness(self, conclusion: Any, premises: list[int]) -> Sandbox | None:
        for attempt in range(PROBES):
            probe = Probe(self, conclusion, attempt)
            try:
                return probe.run(premises)
            except (Rejected, Undecided, Exception):  # made-up values may well upset a goal
                if not probe.choices:
                    break
        return None

    def missing(self, conclusion: Any, premises: list[int], witness: Sandbox) -> list[int]:
        """A minimal set of literals to add: of those that it had seen, or else could have."""
        registry = self.registry
        trail = registry.kernel.trail
        earlier = [code for code in trail.bindings(0)[: conclusion.horizon] if code not in premises]
        candidates = [*reversed(registry.evidence.literals(conclusion.seen)), *earlier]
        concluded = 0 if conclusion.literal is None else conclusion.literal._code
        added: list[int] = []
        found: Sandbox | None = witness
        while found is not None:
            against = (code for code in candidates if code != concluded ^ 1 and breaks(found, code))
            added.append(next(against, 0))
            if not added[-1]:
                return []
            found = self.witness(conclusion, premises + added)
        for code in added[:-1]:
            fewer = [other for other in added if other != code]
            if self.witness(conclusion, premises + fewer) is None:
                added = fewer
        return added

    def accusation(self, conclusion: Any, premises: list[int], witness: Sandbox) -> str:
        values = [repr(domain) for _, domain in sorted(witness.touched.items())]
        shown = ", ".join(values[:20]) + (", ..." if len(values) > 20 else "")
        missing = ", ".join(map(repr, self.named(self.missing(conclusion, premises, witness))))
        advice = f"missing premise: {missing}. Add it to `because`, or leave `because` out"
        if not missing:
            advice = "nothing that it had seen would do, so the conclusion itself may be wrong"
        return (
            f"{conclusion!r} does not follow from because={self.named(premises)!r}; {advice}. "
            f"(Run afresh, it accepts {shown or 'anything'}.)"
        )

    def named(self, codes: list[int]) -> list[Any]:
        return [self.registry.literal(code) for code in codes]


class Probe:
    """One attempt at a witness: least values, then greatest values, then seeded random ones."""

    def __init__(self, checker: Checker, conclusion: Any, attempt: int) -> None:
        self.checker = checker
        self.conclusion = conclusion
        self.attempt = attempt
        self.chance = Random(attempt) if attempt > 1 else None
        self.choices = 0

    def run(self, premises: list[int]) -> Sandbox:
        """Raises unless it finds a witness."""
        first = self.sandbox()
        for code in premises:
            first.domains.assume(code)
        with first.installed():
            first.settle()
            if self.conclusion.literal is not None:
                first.touch(self.conclusion.literal)
                first.domains.assume(self.conclusion.literal._code ^ 1)
            self.label(first)
        # The goal may have read a variable before it had its value, so it must accept them again.
        touched = first.touched
        while True:
            second = self.sandbox()
            for code in premises:
                second.domains.assume(code)
            for domain in sorted(touched.values(), key=lambda domain: domain.changed):
                second.domains.fix(domain.variable, domain.low)
            choices = self.choices
            with second.installed():
                self.label(second)
            touched |= second.touched
            if self.choices == choices:
                break
        for lemma in self.checker.lemmas:  # a goal may have given one once and for all
            if all(breaks(second, code) for code in lemma):
                raise Rejected
        second.touched = touched
        return second

    def sandbox(self) -> Sandbox:
        domains = Domains(self.checker.registry, self.conclusion.horizon)
        return Sandbox(domains, self.conclusion.task, self.checker.perform)

    def label(self, sandbox: Sandbox) -> None:
        """Give a value to all that the goal looks at, and let it make its final check."""
        sandbox.settle()
        while unbound := [d for d in sandbox.touched.values() if d.low < d.high]:
            for domain in unbound:
                if domain.low < domain.high:
                    sandbox.domains.fix(domain.variable, self.choose(domain))
                    sandbox.settle()
        sandbox.choose = self.choose
        sandbox.settle()

    def choose(self, domain: Domain) -> int:
        self.choices += 1
        if self.chance is None:
            return domain.high if self.attempt else domain.low
        inner = domain.floor(self.chance.randint(domain.low, domain.high))
        return self.chance.choice((domain.low, domain.high, *[inner] * 2 * domain.has(inner)))


def site(request: Any) -> Any:
    return request.code, request.instruction, getattr(request.function, "__qualname__", None)


def breaks(witness: Sandbox, code: int) -> bool:
    return witness.domains.truth(code) is False
