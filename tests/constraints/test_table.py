"""A table in each place of a formula, over each kind of column, against brute force."""

import itertools
from random import Random

import pytest

from engine import Engine, check_propagator
from engine.constraints import table

PLACES = {
    "required": (lambda t, a, b: t, lambda t, a, b: t),
    "forbidden": (lambda t, a, b: ~t, lambda t, a, b: not t),
    "conjunct": (lambda t, a, b: t & (a | b), lambda t, a, b: t and (a or b)),
    "implied": (lambda t, a, b: a >> t, lambda t, a, b: not a or t),
    "excluded": (lambda t, a, b: a >> ~t, lambda t, a, b: not (a and t)),
    "option": (lambda t, a, b: a | b | t, lambda t, a, b: a or b or t),
    "reified": (lambda t, a, b: t ^ a, lambda t, a, b: t != a),
    "counted": (lambda t, a, b: t + a + b == 2, lambda t, a, b: t + a + b == 2),
}
VALUES = [0, 1, True, 2.0, 3, 5, "a"]


@pytest.mark.parametrize("place", PLACES)
def test_solutions_are_those_of_brute_force(place):
    make, holds = PLACES[place]
    for seed in range(150):
        rng, solver = Random(seed), Engine()
        a, b = solver.new_bools(2)
        x, v = solver.new_int(0, 5, holes=[4]), solver.new_var([1, "a", 3])
        kinds = [(a, lambda s: s[0]), (~b, lambda s: not s[1]), (x, lambda s: s[2])]
        kinds += [(v, lambda s: s[3]), (x + b, lambda s: s[2] + s[1]), (1, lambda s: 1)]
        columns = rng.choices(kinds, k=rng.randint(0, 3))
        rows = [tuple(rng.choices(VALUES, k=len(columns))) for _ in range(rng.choice([0, 2, 30]))]
        solver.post(make(table([column for column, _ in columns], rows), a, b))
        points = itertools.product([False, True], [False, True], [0, 1, 2, 3, 5], [1, "a", 3])
        wanted = [s for s in points if holds(tuple(f(s) for _, f in columns) in rows, *s[:2])]
        found = [(s[a], s[b], s[x], s[v]) for s in solver.solutions()]
        assert sorted(found, key=repr) == sorted(wanted, key=repr), seed


def test_under_a_condition_every_unsupported_value_is_pruned():
    rows = [(0, 1), (0, 3), (3, 1), (2, 2)]
    report = check_propagator(
        lambda a, x, y: a >> table([x, y], rows),
        lambda a, x, y: not a or (x, y) in rows,
        [bool, range(4), range(4)],
    )
    assert report and report.complete, report
