"""Random models of clauses and stateful goals have exactly the solutions that brute force finds."""

import os
import random

import pytest
from goal_models import Model, kept_at_most, kept_clause, peeking_clause, running_total
from pysat.solvers import Minicard

import engine
from engine import CDCL, Engine, each_true, imply, propagator
from engine.goals.runtime import tabling
from engine.search.heuristics.tuning import Tuning
from engine.search.strategies import NAMED

MODELS = int(os.environ.get("ENGINE_MODELS", 1200 if engine.COMPILED else 200))
STRATEGIES = [*NAMED, "cdcl", "cdcl", CDCL(order="input"), CDCL(learn="last_uip")]


def values(model, results, variables=None):
    return [tuple(result[v] for v in variables or model.variables) for result in results]


def check_enumeration(model, strategy):
    assert sorted(values(model, model.solver.solutions(strategy=strategy))) == sorted(
        model.solutions
    )


def check_assumptions(model, strategy):
    assumed = model.literals(3)
    fitting = [s for s in model.solutions if model.count(assumed, s) == len(assumed)]
    result = model.solver.solve(assumed, strategy)
    if result:
        assert values(model, [result])[0] in fitting
    else:
        core = [model.solver.literal(number) for number in result.core]
        assert set(core) <= set(assumed)
        assert not any(model.count(core, s) == len(core) for s in model.solutions)


def check_interleaved(model, strategy):
    """Two enumerations, one of a projection, take turns, with other searches in between."""
    over = model.rng.sample(model.variables, 3)
    runs = [model.solver.solutions(over, strategy), model.solver.solutions(strategy=strategy)]
    found = [[], []]
    for _ in range(6):
        turn = model.rng.randrange(2)
        found[turn] += [result for _, result in zip(range(2), runs[turn], strict=False)]
        if model.rng.random() < 0.3:
            check_assumptions(model, "cdcl")
    projected = {tuple(s[model.index[v]] for v in over) for s in model.solutions}
    assert sorted(values(model, [*found[0], *runs[0]], over)) == sorted(projected)
    assert sorted(values(model, [*found[1], *runs[1]])) == sorted(model.solutions)


@pytest.fixture(autouse=True)
def table_from_the_start(monkeypatch):
    monkeypatch.setattr(tabling, "WARM_UP", 10)


def check_model(seed):
    rng = random.Random(seed)
    solver = Engine(rng.choice(("generator", "inline")), seed % 3, check=seed % 5 == 0)
    model = Model(solver, rng)
    for _ in range(rng.randint(1, 3)):
        for _ in range(rng.randint(1, 4)):
            model.add()
        check = rng.choice((check_assumptions, check_assumptions, check_interleaved))
        check(model, rng.choice(STRATEGIES))
    check_enumeration(model, rng.choice(STRATEGIES))
    return solver.stats


@pytest.mark.parametrize("batch", range(4))
def test_random_models_match_brute_force(batch):
    stats = []
    for seed in range(batch, MODELS, 4):
        try:
            stats.append(check_model(seed))
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert sum(s.replayed > 0 and s.conflicts > 0 for s in stats) > len(stats) / 2


@propagator
def tabled_clause(literals):
    """It reads no value, so its rounds are tabled."""
    left, falling = list(literals), each_true([~literal for literal in literals])
    while len(left) > 1:
        fallen = yield falling
        left = [literal for literal in left if literal is not ~fallen]
    yield imply(left[0])


def check_long_search(seed):
    """With many restarts, and with clauses deleted and moved."""
    rng, size = random.Random(seed), 130
    solver, peer = Engine(rng.choice(("generator", "inline")), seed), Minicard()
    solver._work.tuning = Tuning(goal_restart_interval=3, restart_margin=0, reduce_interval=10)
    xs = solver.new_bools(size)

    def some(count):
        return [rng.choice((x, ~x)) for x in rng.sample(xs, count)]

    for _ in range(int(3.6 * size)):
        clause = some(3)
        peer.add_clause([int(x) for x in clause])
        rule = rng.choice((peeking_clause, kept_clause, tabled_clause, *[None] * 6))
        solver.post(rule(clause)) if rule else solver.add_clause(clause)
    for _ in range(4):
        for _ in range(3):
            group, style = some(8), rng.choice(("automatic", "eager", "lazy"))
            peer.add_atmost([int(x) for x in group], 5)
            rewound = running_total(dict.fromkeys(group, 1), 5, style)
            solver.post(rng.choice((rewound, kept_at_most(5, group, style == "lazy", None, False))))
        assumed = [int(x) for x in some(2)]
        result = solver.solve(assumed)
        assert bool(result) == peer.solve(assumed)
        assert peer.solve(result.model) if result else not peer.solve(result.core)
    return solver.stats


def test_long_searches_agree_with_minicard():
    stats = [check_long_search(seed) for seed in range(max(MODELS // 200, 4))]
    assert sum(each.restarts for each in stats) > len(stats)
