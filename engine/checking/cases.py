"""One case of `check_propagator`: steps taken by hand on a fresh engine, and judged as they go."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from engine.checking.assignment import meaning
from engine.checking.solver import Solver
from engine.goals.mistakes.errors import PropagatorError, WrongReason
from engine.inspection.records import Conflict, Reason
from engine.search.workspace import Workspace
from engine.variables.integers import IntVar
from engine.variables.literals import Literal
from engine.variables.views import View

GIVEN, DECIDE, BACKJUMP = "given", "decide", "backjump"
Values = tuple[Any, ...]
NewEngine = Callable[[], tuple[Solver, Workspace]]  # with `check=True`


class Step(NamedTuple):
    action: str
    variable: int = 0
    relation: str = "eq"  # the name of the method that gives its literal
    value: Any = None  # for a backjump, how many levels


@dataclass
class Fault(Exception):
    kind: str
    detail: str
    steps: tuple[str, ...] = ()


class Subject:
    """The constraint under test, its solutions by brute force, and how well it has pruned."""

    def __init__(
        self,
        new_engine: NewEngine,
        build: Callable[[Solver, list[Any]], object],
        predicate: Callable[..., object],
        domains: list[Any],
        shape: list[int],
    ) -> None:
        places = sorted(set(shape))
        self.new_engine, self.build = new_engine, build
        self.size = len(places)
        self.domains = [domains[place] for place in places]
        self.arguments = [places.index(place) for place in shape]
        self.values = [(True, False) if domain is bool else domain for domain in self.domains]
        self.solutions = [
            values
            for values in itertools.product(*self.values)
            if predicate(*[values[i] for i in self.arguments])
        ]
        self.cases = 0
        self.unpruned = ""  # the first example
        self.tight_bounds = True

    def moves(self) -> list[Step]:
        moves = []
        for i, values in enumerate(self.values):
            moves += [Step(DECIDE, i, "eq", value) for value in values]
            if isinstance(values, range):
                inner = sorted(values)[1:-1]
                moves += [Step(DECIDE, i, r, value) for r in ("le", "ge", "ne") for value in inner]
                moves += [Step(DECIDE, i, "ne", end) for end in (values[0], values[-1]) if inner]
            elif len(values) > 2:
                moves += [Step(DECIDE, i, "ne", value) for value in values]
        return moves


class Case:
    def __init__(self, subject: Subject) -> None:
        subject.cases += 1
        self.subject = subject
        self.solver, self.work = subject.new_engine()
        self.variables = [self.new(domain, f"x{i + 1}") for i, domain in enumerate(subject.domains)]
        self.places = {variable._key: i for i, variable in enumerate(self.variables)}
        self.told: list[str] = []
        self.possible = subject.solutions  # those that fit the given facts
        self.fitting: list[list[Values]] = []  # by level: those that fit the decisions too

    def new(self, domain: Any, name: str) -> Any:
        if domain is bool:
            return self.solver.new_bool(name)
        if not isinstance(domain, range):
            return self.solver.new_var(domain, name)
        holes = [range(a + 1, b) for a, b in itertools.pairwise(sorted(domain))]
        return self.solver.new_int(min(domain), max(domain), name, holes=holes)

    def post(self) -> None:
        arguments = [self.variables[i] for i in self.subject.arguments]
        if len(arguments) > len(self.variables):
            self.told.append(f"arguments {', '.join(map(repr, arguments))}")
        made = self.subject.build(self.solver, arguments)
        for constraint in made if isinstance(made, list | tuple) else [made]:
            if constraint is not None:
                self.solver.post(constraint)

    def run(self, steps: list[Step]) -> Fault | None:
        try:
            self.walk(steps)
        except Fault as fault:
            return Fault(fault.kind, fault.detail, tuple(self.told))
        except PropagatorError as error:
            return Fault(kind_of(error), str(error), tuple(self.told))
        return None

    def walk(self, steps: list[Step]) -> None:
        solver = self.solver
        for step in steps:
            if step.action == GIVEN and (literal := self.literal(step)).value is None:
                self.told.append(f"given {literal!r}")
                solver.add_clause([literal])
                self.possible = self.fit(self.possible, literal)
        self.post()
        self.fitting = [self.possible]
        if not self.judge(solver.propagate()):
            return
        for step in steps:
            if step.action == BACKJUMP and solver.level:
                going = self.backjump(max(solver.level - step.value, 0))
            elif step.action == DECIDE and (literal := self.literal(step)).value is None:
                self.told.append(f"decide {literal!r}")
                self.fitting.append(self.fit(self.fitting[-1], literal))
                going = self.judge(solver.decide(literal))
            else:
                continue
            while not going:
                if not solver.level:
                    return
                going = self.backjump(solver.level - 1)

    def backjump(self, level: int) -> bool:
        self.told.append(f"backjump to level {level}")
        self.solver.backjump(level)
        del self.fitting[level + 1 :]
        return self.judge(self.solver.propagate())

    def judge(self, conflict: Conflict | None) -> bool:
        """Raises a fault if there is one. Returns whether the branch can go on."""
        fitting = self.fitting[-1]
        if conflict is not None and fitting:
            detail = f"it fails{source(conflict.clause)}, but {self.show(fitting[0])} is a solution"
            raise Fault("wrong pruning", detail)
        reasons = [] if conflict is None else [conflict.clause]
        for binding in self.solver.trail:
            literal, reason = binding.literal, binding.reason
            if reason is not None and binding.level in (0, self.solver.level):
                if self.place(literal) is not None and (lost := self.fit(fitting, ~literal)):
                    detail = f"it concludes {literal!r}{source(reason)}, but {self.show(lost[0])}"
                    raise Fault("wrong pruning", f"{detail} is a solution")
                reasons += [reason] if binding.level else []
        for reason in reasons:
            self.judge_reason(reason)
        if conflict is None:
            self.judge_pruning()
        return conflict is None

    def judge_reason(self, reason: Reason) -> None:
        if reason.goal is None or any(self.place(literal) is None for literal in reason):
            return
        against = self.possible
        for literal in reason:
            against = self.fit(against, ~literal)
        if against:
            clause = " | ".join(map(repr, reason)) or "the empty clause"
            detail = f"its reason{source(reason)} teaches {clause}, but {self.show(against[0])}"
            raise Fault("wrong reason", f"{detail} is a solution")

    def judge_pruning(self) -> None:
        subject, fitting = self.subject, self.fitting[-1]
        left = [self.remaining(i) for i in range(subject.size)]
        if not fitting and all(len(values) == 1 for values in left):
            self.confirm_violation(tuple(values[0] for values in left))
        for i, values in enumerate(left):
            spare = not subject.unpruned and [v for v in values if all(s[i] != v for s in fitting)]
            if spare:
                steps = "; ".join(self.told) or "no steps"
                subject.unpruned = f"x{i + 1}={spare[0]} is in no solution after {steps}, but stays"
        if subject.unpruned and subject.tight_bounds:
            spans = [span(values, subject.values[i]) for i, values in enumerate(left)]
            boxed = [s for s in subject.solutions if all(map(list.__contains__, spans, s))]
            subject.tight_bounds = all(
                {values[0], values[-1]} <= {solution[i] for solution in boxed}
                for i, values in enumerate(spans)
            )

    def confirm_violation(self, values: Values) -> None:
        """Helper variables may be unbound, and a final check waits for those too."""
        trail = self.work.kernel.trail
        if trail.size == trail.variables or Case(self.subject).accepts(values):
            raise Fault("missed violation", f"it accepts {self.show(values)}, which is no solution")

    def accepts(self, values: Values) -> bool:
        self.post()
        return bool(self.solver.solve([self.literal(step) for step in steps_to(values)]))

    def search(self) -> tuple[Fault | None, list[Step]]:
        """Enumerate with learning. With a fault come the steps that may show it by hand."""
        told = ("a whole search",)
        try:
            self.post()
            results = self.solver.solutions(self.variables)
            found = dict.fromkeys(tuple(result[v] for v in self.variables) for result in results)
        except PropagatorError as error:
            return Fault(kind_of(error), str(error), told), []
        for values in self.subject.solutions:
            if found.pop(values, True):
                detail = f"it loses the solution {self.show(values)}"
                return Fault("wrong pruning", detail, told), steps_to(values)
        for values in found:
            detail = f"it accepts {self.show(values)}, which is no solution"
            return Fault("missed violation", detail, told), steps_to(values)
        return None, []

    def literal(self, step: Step) -> Literal:
        variable = self.variables[step.variable]
        if isinstance(variable, Literal):
            return variable if step.value else ~variable
        return getattr(variable, step.relation)(step.value)  # type: ignore[no-any-return]

    def place(self, literal: Literal) -> int | None:
        """Which variable a literal speaks of, or None for a helper."""
        owner = self.work.registry.owner(literal._code)
        return self.places.get(literal._key & ~2 if owner is None else owner._key)

    def fit(self, solutions: list[Values], literal: Literal) -> list[Values]:
        i = self.place(literal) or 0
        allowed = {v for v in self.subject.values[i] if satisfies(self.variables[i], literal, v)}
        return [solution for solution in solutions if solution[i] in allowed]

    def remaining(self, i: int) -> list[Any]:
        """Read without making any literal, which could change what the goal has to do."""
        variable, values = self.variables[i], self.subject.values[i]
        if isinstance(variable, IntVar):
            return list(filter(View(variable).contains, values))
        return [v for v in values if self.literal(Step(DECIDE, i, "eq", v)).value is not False]

    def show(self, values: Values) -> str:
        pairs = zip(self.variables, values, strict=True)
        return "(" + ", ".join(f"{variable!r}={value}" for variable, value in pairs) + ")"


def satisfies(variable: Any, literal: Literal, value: Any) -> bool:
    if isinstance(variable, Literal):
        return bool(value == (literal is variable))
    if isinstance(variable, IntVar):
        return variable._satisfies(literal._code, value)
    constant, equality = meaning(variable, literal._code)
    index = variable.values.index(value)
    return bool((index == constant if equality else index <= constant) != literal._code & 1)


def span(left: list[Any], values: Any) -> list[Any]:
    """The values from the first that is left to the last."""
    return list(values[values.index(left[0]) : values.index(left[-1]) + 1])


def steps_to(values: Values) -> list[Step]:
    return [Step(DECIDE, i, "eq", value) for i, value in enumerate(values)]


def source(reason: Reason) -> str:
    if reason.goal is None or reason.place is None:
        return ""
    return f" in {reason.goal._function.__name__} at {reason.place[0]}:{reason.place[1]}"


def kind_of(error: PropagatorError) -> str:
    return "wrong reason" if isinstance(error, WrongReason) else "broken contract"
