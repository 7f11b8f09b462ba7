"""Views against brute force, and the library's constraints on views."""

import importlib
import itertools
from random import Random

import pytest

from engine import Engine, constraints
from engine.lowlevel import Constraint, View, weakest

TOP = 2**62


def random_view(rng, solver):
    """A variable, a view of it, and the view's value for each of the variable's."""
    kind = rng.choice(["literal", "small", "small", "far", "edge"])
    a, c = rng.choice([-3, -2, -1, 0, 1, 2, 5]), rng.randint(-4, 4)
    if kind == "literal":
        x, values = rng.choice([lambda b: b, lambda b: ~b])(solver.new_bool()), [0, 1]
    else:
        start = {"small": -3, "far": rng.choice([1, -1]) * 2**58, "edge": TOP - 7}[kind]
        if kind == "edge":
            start, a, c = rng.choice([start, -TOP]), rng.choice([1, -1]), 0
        values = sorted(rng.sample(range(start, start + 8), rng.randint(1, 6)))
        x = solver.new_int(start, start + 7, holes=set(range(start, start + 8)) - set(values))
    view = rng.choice([a * View(x) + c, c - View(x) * -a, -(-a * View(x) - c)])
    return x, view, {value: a * value + c for value in values}


@pytest.mark.parametrize("seed", range(4))
def test_a_view_reads_as_its_values_do(seed):
    rng = Random(seed)
    for _ in range(100):
        solver = Engine()
        _, view, image = random_view(rng, solver)
        left = sorted(set(image.values()))
        near = sorted({value + step for value in left for step in (-1, 0, 1)})
        assert (view.low, view.high) == (left[0], left[-1])
        assert -(-view) == view and hash(view + 0) == hash(view)  # noqa: B002
        while True:
            assert (view.lower(), view.upper(), view.root()) == (left[0], left[-1], view.low)
            assert (view.values(), view.size()) == (left, len(left))
            assert (-view).values() == [-value for value in reversed(left)]
            assert [value for value in near if view.contains(value)] == left
            assert weakest(view, left[0]).value and view.is_fixed() == (len(left) == 1)
            if len(left) == 1:
                break
            name, cut = rng.choice(["ge", "le", "eq", "ne"]), rng.choice(near)
            kept = [value for value in left if getattr(value, f"__{name}__")(cut)]
            if 0 < len(kept) < len(left):
                assert solver.decide(getattr(view, name)(cut)) is None
                left = kept


@pytest.mark.parametrize("seed", range(2))
def test_its_literals_hold_in_just_the_right_solutions(seed):
    rng = Random(seed)
    for _ in range(100):
        solver = Engine()
        x, view, image = random_view(rng, solver)
        name = rng.choice(["ge", "le", "eq", "ne"])
        cut = rng.choice([*image.values(), TOP + 1, -TOP - 1]) + rng.randint(-1, 1)
        solver.post(getattr(view, name)(cut))
        wanted = [key for key, value in image.items() if getattr(value, f"__{name}__")(cut)]
        assert sorted(s[x] for s in solver.solutions()) == wanted


def test_a_view_beyond_its_reach_is_refused_when_it_is_made():
    solver = Engine()
    with pytest.raises(OverflowError):
        View(solver.new_int(0, TOP)) + 1
    with pytest.raises(OverflowError):
        View(solver.new_bool()) * 2**61 + 2**61


def test_goals_on_literals_take_no_dimacs_number():
    solver = Engine()
    solver.post(constraints.exactly(1, solver.new_bools(3)))
    assert sum(1 for _ in solver.solutions()) == 3 and int(solver.new_bool()) == 4


def test_a_simple_operand_costs_no_variable(monkeypatch):
    solver = Engine()
    x, y, b = solver.new_int(0, 500), solver.new_int(0, 500), solver.new_bool()
    monkeypatch.setattr(Engine, "new_int", None)
    assert Constraint.as_view(solver, 3 - 2 * x) == 3 - 2 * View(x)
    solver.post(constraints.element(x - 1, [2 * y, b, 7], 1 - y))
    solver.post(constraints.maximum([x + 1, 5 * b, 3], 2 * y))
    solver.post(constraints.product(x + 1, -y, 3 * x))
    solver.post(constraints.absolute(x - 9, y + 1))
    solver.post(constraints.power(x + 1, 1 + b, 2 * y))
    solver.post(constraints.circuit([x + 1, y - 1, 2 * b]))


RULES = {
    "maximum": (lambda x, y, z: constraints.maximum([x, y], z), lambda x, y, z: max(x, y) == z),
    "minimum": (lambda x, y, z: constraints.minimum([x, y], z), lambda x, y, z: min(x, y) == z),
    "absolute": (lambda x, y, z: constraints.absolute(x, y), lambda x, y, z: abs(x) == y),
    "product": (constraints.product, lambda x, y, z: x * y == z),
    "element": (
        lambda x, y, z: constraints.element(x, [y, 2, x, z + 1, y], z, first=-2),
        lambda x, y, z: -2 <= x <= 2 and [y, 2, x, z + 1, y][x + 2] == z,
    ),
}


@pytest.mark.parametrize("name", RULES)
@pytest.mark.parametrize("check", [False, True])
@pytest.mark.parametrize("clauses", [False, True])
def test_the_library_on_views_of_shared_variables(name, check, clauses, monkeypatch):
    for module in () if clauses else ("lookup", "maximum", "product"):
        monkeypatch.setattr(
            importlib.import_module(f"engine.constraints.{module}"), "FEW_VALUES", 0
        )
    make, holds = RULES[name]
    for seed in range(90):
        rng, solver = Random(seed), Engine(check=check)
        start = rng.choice([-2, -2, -2, 0, 2**59])
        domains = [range(start, start + 5), range(-2, 3), range(2)]
        variables = [solver.new_int(d[0], d[-1]) for d in domains[:2]] + [solver.new_bool()]
        maps = [(rng.choice([-2, -1, 1, 1]), rng.randrange(3), rng.randint(-1, 1)) for _ in "xyz"]
        solver.post(make(*[a * variables[i] + c for a, i, c in maps]))
        found = solver.solutions(variables, ["cdcl", "backjump", "chronological"][seed % 3])
        assert sorted(tuple(s[x] for x in variables) for s in found) == [
            point
            for point in itertools.product(*domains)
            if holds(*[a * point[i] + c for a, i, c in maps])
        ]
