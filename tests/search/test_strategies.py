"""Every strategy and option against brute force, on seeded random models."""

import itertools
import random

import pytest

import engine
from engine import (
    CDCL,
    Backjump,
    Chronological,
    Engine,
    Status,
    bound,
    complete,
    fail,
    imply,
    lemma,
    propagator,
)

MODELS = 150 if engine.COMPILED else 10
IN_ORDER = ["chronological", "backjump", Backjump(forward_checking=True), CDCL(order="input")]
ANY_ORDER = [
    "cdcl",
    Chronological(order="smallest_domain"),
    Backjump(order="smallest_domain", forward_checking=True),
    CDCL(order="smallest_domain", values="reversed"),
    CDCL(learn="last_uip"),
    CDCL(learn="last_uip", order="input", keep_below=1),
    CDCL(order="input", keep_below=3, subsume=True, restarts=True),
    CDCL(keep_below=2, minimize=False, restarts=False),
    CDCL(subsume=True),
]


def has(variable, value):
    if isinstance(variable, engine.Literal):
        return variable if value else ~variable
    return variable.eq(value)


@propagator
def forbid(style, variables, values):
    """Rules out one combination, in one of the ways that a propagator can."""
    if style.startswith("final"):
        yield complete()
    for variable in variables[: -1 if style == "prune" else None]:
        yield bound(variable)
    pairs = list(zip(variables, values, strict=True))
    if style == "prune":
        if all(variable.value == value for variable, value in pairs[:-1]):
            yield imply(~has(*pairs[-1]))
    elif all(variable.value == value for variable, value in pairs):
        if style.endswith("lemma"):
            yield lemma([~has(*pair) for pair in pairs])
        elif style.endswith("lazy"):
            yield fail(lambda: [has(*pair) for pair in pairs])
        else:
            yield fail()


class Model:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.solver = Engine(rng.choice(["generator", "inline"]))
        self.variables, self.domains, self.nogoods = [], [], []
        for _ in range(rng.randint(1, 5)):
            self.add_variable()
        for _ in range(rng.randint(0, 14)):
            self.add_nogood()

    def add_variable(self):
        kind = self.rng.randrange(3)
        if kind == 0:
            variable, domain = self.solver.new_bool(), [True, False]
        elif kind == 1:
            domain = self.rng.sample("abcdefghijklmn", self.rng.choice([1, 2, 3, 3, 3, 4, 4, 13]))
            variable = self.solver.new_var(domain)
        else:
            domain = sorted(self.rng.sample(range(-2, 4), self.rng.randint(1, 4)))
            variable = self.solver.new_int(-2, 3, holes=set(range(-2, 4)) - set(domain))
        self.variables.append(variable)
        self.domains.append(domain)
        if self.rng.random() < 0.2:
            self.solver.new_bool(auxiliary=True)

    def some(self, most):
        count = self.rng.randint(1, min(most, len(self.variables)))
        return self.rng.sample(range(len(self.variables)), count)

    def add_nogood(self):
        nogood = {
            i: self.rng.choice(self.domains[i]) for i in max(self.some(3), self.some(3), key=len)
        }
        self.nogoods.append(nogood)
        style = self.rng.choice(
            ["clause", "clause", "test", "prune", "lemma", "lazy", "final", "final lemma"]
        )
        if style == "clause":
            self.solver.add_clause([~has(self.variables[i], v) for i, v in nogood.items()])
        else:
            self.solver.post(forbid(style, [self.variables[i] for i in nogood], [*nogood.values()]))

    def allows(self, row):
        return not any(all(row[i] == v for i, v in nogood.items()) for nogood in self.nogoods)

    def expected(self):
        return [row for row in itertools.product(*self.domains) if self.allows(row)]

    def row(self, solution):
        return tuple(solution[variable] for variable in self.variables)

    def found(self, strategy):
        return [self.row(solution) for solution in self.solver.solutions(strategy=strategy)]


@pytest.mark.parametrize("strategy", IN_ORDER, ids=str)
def test_solutions_come_in_prologs_order(strategy):
    for seed in range(MODELS):
        model = Model(seed)
        assert model.found(strategy) == model.expected(), seed


def test_every_strategy_finds_the_same_set_on_one_engine():
    for seed in range(MODELS // 2):
        model = Model(1000 + seed)
        expected = sorted(model.expected())
        for strategy in model.rng.sample(IN_ORDER + ANY_ORDER, 7):
            assert sorted(model.found(strategy)) == expected, (seed, strategy)


@pytest.mark.parametrize("strategy", IN_ORDER[:3], ids=str)
def test_projections_come_once_in_order_of_first_occurrence(strategy):
    for seed in range(MODELS):
        model = Model(2000 + seed)
        chosen = model.some(3)
        over = [model.variables[i] for i in chosen]
        expected = dict.fromkeys(tuple(row[i] for i in chosen) for row in model.expected())
        found = []
        for solution in model.solver.solutions(over, strategy):
            found.append(tuple(solution[variable] for variable in over))
            if model.rng.random() < 0.3:
                assert model.solver.solve()
        assert found == list(expected), seed


@pytest.mark.parametrize("strategy", IN_ORDER[:3], ids=str)
def test_an_enumeration_goes_on_after_the_problem_changes(strategy):
    for seed in range(MODELS):
        model = Model(3000 + seed)
        ahead = model.expected()
        for count, solution in enumerate(model.solver.solutions(strategy=strategy)):
            assert model.row(solution) == ahead.pop(0), seed
            if count > 30:
                continue
            if model.rng.random() < 0.2:
                model.add_nogood()
                ahead = [row for row in ahead if model.allows(row)]
            if model.rng.random() < 0.1:
                model.solver.solve(strategy=model.rng.choice(["cdcl", "backjump"]))
        assert not ahead, seed


@pytest.mark.parametrize("strategy", IN_ORDER[:3], ids=str)
def test_assumptions_and_cores(strategy):
    for seed in range(MODELS):
        model = Model(4000 + seed)
        wanted = [(i, model.rng.choice(model.domains[i])) for i in model.some(3) + model.some(1)]
        literals = [has(model.variables[i], value) for i, value in wanted]
        result = model.solver.solve(literals, strategy)
        if result.status is Status.UNSAT:
            pairs = zip(wanted, literals, strict=True)
            wanted = [pair for pair, literal in pairs if int(literal) in result.core]
        rows = [row for row in model.expected() if all(row[i] == value for i, value in wanted)]
        assert rows[:1] == ([model.row(result)] if result else []), seed


@pytest.mark.parametrize("kind", [Chronological, Backjump, CDCL])
def test_the_users_variable_and_value_order(kind):
    for seed in range(MODELS):
        model = Model(5000 + seed)
        places = model.rng.sample(range(len(model.variables)), len(model.variables))
        order = [model.variables[i] for i in places]
        if seed % 2:
            tried, values = [domain[::-1] for domain in model.domains], "reversed"
        else:
            first = [model.rng.sample(domain, len(domain) // 2) for domain in model.domains]
            tried = [[*dict.fromkeys(a + b)] for a, b in zip(first, model.domains, strict=True)]
            preferred = {id(v): some for v, some in zip(model.variables, first, strict=True)}

            def values(variable, preferred=preferred):
                return preferred.get(id(variable), ())

        def first_unbound(order=order):
            return next((variable for variable in order if variable.value is None), None)

        expected = sorted(model.expected(), key=lambda r: [tried[i].index(r[i]) for i in places])
        strategy = kind(order=order if seed % 3 else first_unbound, values=values)
        assert model.found(strategy) == expected, seed
