"""Theories against brute force, and difference logic against Z3."""

import itertools
import os
import random
from functools import partial

import pytest

from engine import Engine
from engine.constraints import DifferenceLogic, Theory
from engine.constraints.difference_logic import relax
from engine.search.cores import minimal_core

STRATEGIES = ["cdcl", "chronological", "backjump"]
both_forms = pytest.mark.parametrize("eager", [True, False], ids=["eager", "lazy"])


def share_a_point(sets):
    return bool(set(range(6)).intersection(*sets))


def are_apart(facts, positions):
    return not share_a_point([facts[i] for i in positions])


@both_forms
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_users_theory_matches_brute_force_as_atoms_are_added(eager, strategy):
    for seed in range(40):
        rng, solver = random.Random(seed), Engine(check=seed % 2 == 0)
        theory = Theory(solver, share_a_point, eager=eager)
        atoms, meanings = [], []
        for _ in range(3):
            for _ in range(2):
                fact = frozenset(rng.sample(range(6), rng.randint(0, 5)))
                opposite = rng.choice((None, frozenset(range(6)) - fact))
                atoms.append(theory.atom(fact, opposite))
                meanings.append((range(6) if opposite is None else opposite, fact))
            expected = [
                row
                for row in itertools.product((False, True), repeat=len(atoms))
                if share_a_point([meaning[v] for meaning, v in zip(meanings, row, strict=True)])
            ]
            found = list(solver.solutions(strategy=strategy))
            assert sorted(tuple(s[a] for a in atoms) for s in found) == expected, seed
            assert all(share_a_point(theory.facts(s)) for s in found)


def test_cores_are_minimal():
    rng = random.Random(0)
    for _ in range(300):
        facts = [set(rng.sample(range(6), rng.randint(3, 5))) for _ in range(rng.randint(1, 12))]
        if not share_a_point(facts):
            core = [facts[i] for i in minimal_core(len(facts), partial(are_apart, facts))]
            assert not share_a_point(core)
            assert all(map(share_a_point, itertools.combinations(core, len(core) - 1)))


def test_the_lazy_form_keeps_the_core_as_a_clause():
    solver = Engine()
    theory = Theory(solver, share_a_point, eager=False)
    atoms = [theory.atom(fact) for fact in ({0, 1}, {0, 1, 2}, {2, 3})]
    assert sorted(solver.solve(atoms).core) == [1, 3]
    assert [sorted(clause) for clause in solver.clauses] == [[-3, -1]]


@pytest.mark.parametrize(("eager", "noticed"), [(True, True), (False, False)])
def test_only_the_eager_form_objects_before_all_is_bound(eager, noticed):
    solver = Engine()
    theory = Theory(solver, share_a_point, eager=eager)
    a, b, _ = (theory.atom(fact) for fact in ({0}, {1}, {2}))
    assert solver.decide(a) is None
    assert (solver.decide(b) is not None) == noticed


@both_forms
def test_a_theory_that_accepts_nothing_has_no_solution(eager):
    solver = Engine()
    Theory(solver, lambda facts: False, eager=eager).atom("anything")
    assert not solver.solve()


@both_forms
def test_a_faulty_theory_is_reported(eager):
    solver = Engine()
    Theory(solver, lambda facts: None, eager=eager)
    with pytest.raises(TypeError, match="must return True or False"):
        solver.solve()
    solver = Engine()
    theory = Theory(solver, share_a_point, eager=eager, core=lambda facts: [0])
    with pytest.raises(ValueError, match="which are consistent"):
        solver.solve([theory.atom({0}), theory.atom({1})])


def test_a_negative_cycle_is_a_minimal_core():
    rng, cycles = random.Random(0), 0
    for _ in range(500):
        edges = [(rng.randrange(6), rng.randrange(6), rng.randint(-4, 9)) for _ in range(10)]
        distances = [rng.randint(-20, 20) for _ in range(6)]
        cycle = [edges[i] for i in relax(edges, distances)]
        if cycle:
            heads, tails, lengths = zip(*cycle, strict=True)
            assert sorted(heads) == sorted(set(tails)) and sum(lengths) < 0
            cycles += 1
        else:
            assert all(distances[x] - distances[y] <= c for x, y, c in edges)
    assert 100 < cycles < 400


def random_differences(rng):
    """Clauses of (x, y, c, sign), about as often satisfiable as not."""
    n = rng.randint(3, 8)

    def atom():
        x, y = rng.sample(range(n), 2) if rng.random() < 0.97 else (0, 0)
        return x, y, rng.randint(-8, 8), rng.random() < 0.5

    return [[atom() for _ in range(rng.choice((1, 2, 2, 2, 2, 3)))] for _ in range(3 * n + 2)]


@both_forms
def test_difference_logic_agrees_with_z3(eager):
    z3 = __import__("z3") if os.environ.get("CI") else pytest.importorskip("z3")
    satisfiable = 0
    for seed in range(200):
        clauses = random_differences(random.Random(seed))
        peer, solver = z3.Solver(), Engine(check=seed % 10 == 0)
        logic = DifferenceLogic(solver, eager=eager)
        for clause in clauses:
            tests = [(z3.Int(x) - z3.Int(y) <= c) == sign for x, y, c, sign in clause]
            peer.add(z3.Or(tests))
            solver.add_clause(
                logic.le(x, y, c) if sign else ~logic.le(x, y, c) for x, y, c, sign in clause
            )
        result = solver.solve()
        assert bool(result) == (peer.check() == z3.sat), seed
        if result:
            satisfiable += 1
            values = logic.values(result)
            for clause in clauses:
                assert any((values[x] - values[y] <= c) == sign for x, y, c, sign in clause), seed
    assert 50 < satisfiable < 150


@both_forms
def test_values_are_the_least_that_fit(eager):
    solver = Engine()
    logic = DifferenceLogic(solver, eager=eager)
    solver.post(logic.ge("b", "a", 10**30) & logic.ge("c", "b", 2) & logic.le("c", "d", 1))
    assert logic.ge("a", "b", 1) is ~logic.le("a", "b", 0)
    result = solver.solve()
    assert logic.values(result) == {"a": 0, "b": 10**30, "c": 10**30 + 2, "d": 10**30 + 1}
    assert logic.values(result, zero="b") == {"a": -(10**30), "b": 0, "c": 2, "d": 1}


def test_bad_differences_are_refused():
    solver = Engine()
    logic = DifferenceLogic(solver)
    for bad in (("a", "b", 0.5), ("a", [], 1), ("a", solver.new_int(0, 0), 1)):
        with pytest.raises(TypeError):
            logic.le(*bad)
    assert logic.values(solver.solve()) == {}
