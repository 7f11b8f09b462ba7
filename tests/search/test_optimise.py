"""`minimize` and `maximize`."""

import itertools
from random import Random

import pytest

from engine import Engine, Status, weighted_sum
from engine.constraints import no_overlap

STRATEGIES = ["cdcl", "backjump", "chronological"]


def dot(weights, values):
    return sum(a * v for a, v in zip(weights, values, strict=True))


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_optima_are_those_of_brute_force(strategy):
    for seed in range(40):
        rng = Random(seed)
        solver = Engine()
        xs = [solver.new_int(-3, 3, holes=[1]) for _ in range(3)]
        goal, *rows = [[rng.choice((-40, -3, 0, 0, 2, 6)) for _ in xs] for _ in range(4)]
        rows = [(row, rng.randint(-20, 20)) for row in rows]
        for row, limit in rows:
            solver.post(weighted_sum(row, xs) <= limit)
        points = itertools.product((-3, -2, -1, 0, 2, 3), repeat=3)
        points = [p for p in points if all(dot(row, p) <= limit for row, limit in rows)]
        for search, pick in ((solver.minimize, min), (solver.maximize, max)):
            steps = []
            best = search(dot(goal, xs) + 5, strategy=strategy, on_solution=steps.append)
            assert best.objective == pick((dot(goal, p) + 5 for p in points), default=None)
            assert best.optimal == bool(best) == bool(points)
            assert all(tuple(step[x] for x in xs) in points for step in steps)
            costs = [step.objective for step in steps]
            assert costs == sorted(set(costs), reverse=pick is min)
            assert all(pick(step.bound, best.objective) == step.bound for step in steps)
        assert sorted(tuple(s[x] for x in xs) for s in solver.solutions()) == points


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_wide_objective_takes_few_steps(strategy):
    solver = Engine()
    x, y = solver.new_int(0, 10**15), solver.new_int(0, 10**15)
    solver.post((x <= 10**14 + 7) | (x < y - 10**15 + 9))
    steps = []
    best = solver.maximize(x, strategy=strategy, on_solution=steps.append)
    assert (best.objective, best.optimal) == (10**14 + 7, True)
    assert len(steps) < 200


def test_assumptions_and_their_core():
    solver = Engine()
    x, a, b = solver.new_int(0, 9), solver.new_bool(), solver.new_bool()
    solver.post(a >> (x >= 4))
    solver.post(b >> (x < 4))
    assert solver.minimize(x, [a]).objective == 4
    assert solver.minimize(x).objective == 0
    refuted = solver.minimize(x, [a, b])
    assert (refuted.status, refuted.objective, refuted.bound) == (Status.UNSAT, None, None)
    assert refuted.core == [int(a), int(b)]


def hard():
    """Pigeons in as few holes as can be: easy to place, and hard to prove."""
    solver = Engine()
    xs, top = [solver.new_int(0, 40) for _ in range(14)], solver.new_int(0, 40)
    for x, y in itertools.combinations(xs, 2):
        solver.post(x != y)
    for x in xs:
        solver.post(x <= top)
    return solver, top


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_limit_gives_the_best_so_far(strategy):
    solver, top = hard()
    best = solver.minimize(top, strategy=strategy, conflict_limit=300)
    assert (best.status, best.optimal, best.stats.conflicts) == (Status.SAT, False, 300)
    assert best.bound <= 13 <= best.objective == best[top]
    assert solver.minimize(top, strategy=strategy, time_limit=0).status is Status.UNKNOWN
    assert solver.solve([top.ge(40)])


def test_interrupt_and_ctrl_c_give_the_best_so_far():
    def ctrl_c(_):
        raise KeyboardInterrupt

    solver, top = hard()
    best = solver.minimize(top, on_solution=lambda _: solver.interrupt())
    assert (best.status, best.optimal, best.interrupted) == (Status.SAT, False, False)
    for where in ("on_solution", "progress"):
        best = solver.minimize(top, **{where: ctrl_c})
        assert (best.optimal, best.interrupted) == (False, True)
    assert solver.solve()


def test_the_engine_can_be_used_between_solutions():
    solver = Engine()
    starts = [solver.new_int(0, 20) for _ in range(3)]
    solver.post(no_overlap(starts, [2, 3, 4]))
    best = solver.minimize(sum(starts), on_solution=lambda _: solver.solve())
    assert (best.objective, best.optimal) == (7, True)


def test_a_bad_objective_is_refused():
    with pytest.raises(TypeError, match="not an integer"):
        Engine().minimize(1.5)


@pytest.mark.parametrize("strategy", ["cdcl", "backjump", "chronological"])
@pytest.mark.parametrize("count", [1, 9])
def test_a_total_is_known_once_its_terms_are_fixed_from_above(strategy, count):
    solver = Engine()
    wide, bits = solver.new_int(0, 10**6), [solver.new_int(0, 1) for _ in range(count)]
    best = solver.minimize(-wide - sum(bits), strategy=strategy, conflict_limit=10_000)
    assert best.optimal and best.objective == -(10**6) - count
