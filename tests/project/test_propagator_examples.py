"""The examples of rounds and last calls agree with brute force."""

import random
import runpy
from itertools import combinations, permutations, product

import pytest
from support import ROOT

from engine import Engine, check_propagator


def load(name):
    return runpy.run_path(str(ROOT / "examples" / name))


def orbit(n, edges):
    return frozenset(
        frozenset(frozenset((p[u], p[v])) for u, v in edges) for p in permutations(range(n))
    )


@pytest.mark.parametrize("triangle_free", [False, True])
@pytest.mark.parametrize("n", range(1, 6))
def test_each_labelled_graph_is_isomorphic_to_just_one_that_is_found(n, triangle_free):
    pairs = list(combinations(range(n), 2))
    wanted = {
        frozenset(map(frozenset, edges))
        for size in range(len(pairs) + 1)
        for edges in combinations(pairs, size)
        if not triangle_free
        or not any(set(combinations(three, 2)) <= set(edges) for three in combinations(range(n), 3))
    }
    orbits = [orbit(n, edges) for edges in load("graphs.py")["graphs"](n, triangle_free)]
    assert set().union(*orbits) == wanted and sum(map(len, orbits)) == len(wanted)


def is_connected(squares):
    parts = []
    for a, b in squares:
        touching = [part for part in parts if part & {(a - 1, b), (a, b - 1)}]
        parts = [part for part in parts if part not in touching] + [{(a, b)}.union(*touching)]
    return len(parts) == 1


@pytest.mark.parametrize("seed", range(6))
def test_districts_are_connected_and_as_even_as_can_be(seed):
    rng, squares = random.Random(seed), list(product(range(3), repeat=2))
    people = [[rng.randrange(1, 50) for _ in range(3)] for _ in range(3)]
    seats = rng.sample(squares, 2 + seed % 2)
    largest = {}
    for plan in product(*([square] if square in seats else seats for square in squares)):
        parts = [[s for s, to in zip(squares, plan, strict=True) if to == seat] for seat in seats]
        if all(map(is_connected, parts)):
            largest[plan] = max(sum(people[r][c] for r, c in part) for part in parts)
    least, plan = load("districts.py")["divide"](people, seats)
    assert least == largest[tuple(plan[square] for square in squares)] == min(largest.values())


def test_the_flood_fill_keeps_the_contract():
    names = load("districts.py")
    neighbours = names["grid"](2, 3)

    def goal(*inside):
        return names["connected"]((0, 0), dict(zip(neighbours, inside, strict=True)), neighbours)

    def holds(*inside):
        return is_connected(s for s, x in zip(neighbours, inside, strict=True) if x or s == (0, 0))

    assert check_propagator(goal, holds, [bool] * 6)


@pytest.mark.parametrize("seed", range(6))
def test_staffing_is_the_cheapest_that_the_callers_bear(seed):
    names, rng = load("staffing.py"), random.Random(seed)
    wages, calls = [rng.randrange(1, 9) for _ in range(4)], names["forecast"](4, 3, seed)

    def waited(staff):
        """A queue is the greatest excess of calls over answers in any run of the latest hours."""
        excess = [[n - names["RATE"] * staff[hour] for n in calls[hour]] for hour in range(4)]
        return sum(
            max(sum(hour[day] for hour in excess[start:end]) for start in range(end + 1))
            for day in range(3)
            for end in range(1, 5)
        )

    costs = {
        staff: sum(wage * x for wage, x in zip(wages, staff, strict=True))
        for staff in product(range(names["MOST"] + 1), repeat=4)
        if waited(staff) <= 10 * seed
    }
    assert costs[tuple(names["cheapest"](wages, calls, 10 * seed))] == min(costs.values())


def test_staffing_with_too_few_desks():
    assert load("staffing.py")["cheapest"]([1], [[100]], 0) is None


def test_the_watcher_replays_at_most_one_step_for_each_wake_up():
    rng, solver = random.Random(0), Engine()
    solver.new_bools(16)
    clauses = [[rng.choice((n, -n)) for n in rng.sample(range(1, 17), 6)] for _ in range(700)]
    load("watched_clause.py")["post_clauses"](solver, clauses)
    list(solver.solutions())
    assert solver.stats.conflicts > 100
    assert 0 < solver.stats.replayed <= solver.stats.wakeups
