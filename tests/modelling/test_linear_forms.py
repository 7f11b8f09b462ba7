"""A linear comparison means the same as clauses, as an edge of the graph and as a goal."""

import itertools
import operator
from random import Random

import pytest

from engine import Engine, Status, weighted_sum
from engine.modelling import encodings

RELATIONS = [operator.le, operator.gt, operator.eq, operator.ne]


@pytest.mark.parametrize("strategy", ["cdcl", "backjump", "chronological"])
@pytest.mark.parametrize("budget", [0, 10**6])
def test_comparisons_match_brute_force(strategy, budget, monkeypatch):
    monkeypatch.setattr(encodings, "BUDGET", budget)
    domains = [range(-2, 3), range(4), range(-1, 3), range(2)]
    for seed in range(60):
        rng, solver = Random(seed), Engine(check=seed % 2 == 0)
        variables = [solver.new_int(d[0], d[-1]) for d in domains[:3]] + [solver.new_bool()]
        points = list(itertools.product(*domains))
        for _ in range(3):
            weights = [rng.choice([-3, -1, 0, 0, 1, 1, 2]) for _ in variables]
            relation, limit, always = rng.choice(RELATIONS), rng.randint(-3, 3), rng.random() < 0.5
            comparison = relation(weighted_sum(weights, variables), limit)
            solver.post(comparison if always else variables[-1] >> comparison)
            points = [
                point
                for point in points
                if relation(sum(map(operator.mul, weights, point)), limit)
                or not (always or point[-1])
            ]
        found = solver.solutions(variables, strategy)
        assert sorted(tuple(s[x] for x in variables) for s in found) == points, seed


def test_a_cycle_of_named_comparisons_is_refuted_without_creeping():
    solver = Engine()
    x, y = solver.new_int(0, 10**12), solver.new_int(0, 10**12)
    solver.post(x < y, name="x first")
    solver.post(y < x, name="y first")
    assert solver.solve().status is Status.UNSAT
    assert solver.stats.propagations < 1000
