"""The searches that the papers print, and what else is promised of depth-first search."""

import io
import random
import runpy

import pytest
from support import ROOT, brute_force, pigeonhole, random_clauses

import engine
from engine import (
    CDCL,
    Backjump,
    Chronological,
    Engine,
    SearchStopped,
    Status,
    bound,
    call,
    complete,
    fail,
    propagator,
)

bruynooghe = runpy.run_path(str(ROOT / "examples" / "bruynooghe.py"))["problem"]
DEPTH_FIRST = ["chronological", "backjump", Backjump(forward_checking=True)]
slow = pytest.mark.skipif(not engine.COMPILED, reason="too slow interpreted")


@pytest.mark.parametrize(
    ("size", "counts", "first"),
    [
        ((8, 8, 1), (876, 765), "8 4 1 3 6 2 7 5"),
        pytest.param((16, 8), (32936, 4015), "8 7 4 3 1 8 3 2 6 5 2 1 7 6 5 4", marks=slow),
        pytest.param(
            (20, 10), (75950, 15813), "10 9 8 7 5 3 2 8 4 2 1 5 7 1 9 10 6 4 3 6", marks=slow
        ),
    ],
)
def test_bruynooghes_counts(size, counts, first):
    solver, xs = bruynooghe(*size)
    for strategy, count in zip(DEPTH_FIRST, counts, strict=False):
        result = solver.solve(strategy=strategy)
        assert result.stats.decisions == count
        assert " ".join(str(result[x]) for x in xs) == first


def test_forward_checking_prunes_with_goals_that_only_test():
    solver, xs = bruynooghe(8, 8, 1)
    result = solver.solve(strategy=Backjump(forward_checking=True))
    assert [result[x] for x in xs] == [8, 4, 1, 3, 6, 2, 7, 5]
    assert result.stats.decisions < 765 / 5  # of backjumping alone


def figure_1():
    solver, tried = Engine(), []
    vertices = {i: solver.new_var("rg") for i in range(1, 7)}

    @propagator
    def note(i):
        yield bound(vertices[i])
        yield call(tried.append, f"{i}{vertices[i].value}")

    @propagator
    def differ(x, y):
        yield bound(x) & bound(y)
        if x.value == y.value:
            yield fail()

    for i in vertices:
        solver.post(note(i))
    for a, b in (1, 3), (2, 5), (2, 6), (3, 6), (3, 4):
        solver.post(differ(vertices[a], vertices[b]))
    return solver, list(vertices.values()), tried


def test_the_colouring_of_robbins_et_al():
    solver, vertices, tried = figure_1()
    events = []
    solver._work.kernel.observer = lambda *event: events.append(event)
    stats = solver.solve(strategy="backjump").stats
    assert " ".join(tried) == "1r 2r 3r 3g 4r 5r 5g 6r 6g 2g 3r 3g 4r 5r 6r"
    assert [levels for kind, levels in events if kind == "conflict_set"] == [[2, 3], [1, 2]]
    assert (stats.decisions, stats.backjumps, stats.skipped) == (15, 1, 2)
    stats = solver.solve(strategy="chronological").stats
    assert (stats.decisions, stats.backjumps, stats.skipped) == (16, 0, 0)
    for strategy in DEPTH_FIRST:
        found = ["".join(s[v] for v in vertices) for s in solver.solutions(strategy=strategy)]
        assert found == ["rggrrr", "grrggg"]


@pytest.mark.parametrize("kind", [Chronological, Backjump])
def test_howe_and_kings_answer_order(kind):
    solver = Engine()
    x, y, z = solver.new_bools(3)
    solver.add_clauses([[~x, y], [~x, ~z]])
    answers = solver.solutions(strategy=kind(order=[z, y, x]))
    found = ["".join("FT"[answer[v]] for v in (x, y, z)) for answer in answers]
    assert found == ["FTT", "FFT", "TTF", "FTF", "FFF"]


def learnt_clauses(clauses, strategy):
    proof = io.StringIO()
    result = engine.solve(clauses, strategy=strategy, proof=proof)
    lines = [line.split() for line in proof.getvalue().splitlines()]
    kept = [set(map(int, line[:-1])) for line in lines if line[0] != "d"]
    return result, kept, [set(map(int, line[1:-1])) for line in lines if line[0] == "d"]


@pytest.mark.parametrize(("cut", "clause"), [("first_uip", {-4, 7}), ("last_uip", {-1, 7, 8})])
def test_cdcl_learns_the_clauses_of_figure_9(cut, clause):
    clauses = [[-1, 8, -2], [-1, -3], [2, 3, 4], [-4, -5], [5, 6], [7, -4, -6]]
    assert learnt_clauses(clauses, CDCL(learn=cut, order=[-7, -8, 1]))[1][0] == clause


def test_subsume_drops_only_what_a_later_clause_subsumes():
    how = {"learn": "last_uip", "order": "input"}
    _, learnt, dropped = learnt_clauses(pigeonhole(4), CDCL(subsume=True, **how))
    assert dropped
    assert all(any(set() < new < old for new in learnt) for old in dropped)
    assert not learnt_clauses(pigeonhole(4), CDCL(**how))[2]


def follows_by_propagation(clause, clauses):
    false = set(clause)
    while True:
        left = [set(c) - false for c in clauses if not any(-number in false for number in c)]
        units = [-rest.pop() if rest else 0 for rest in left if len(rest) < 2]
        if not units or 0 in units:
            return bool(units)
        false.add(units[0])


@pytest.mark.parametrize("strategy", [*DEPTH_FIRST, CDCL(order="input", keep_below=2)], ids=str)
def test_proofs_are_valid(strategy):
    for seed in range(30):
        clauses = random_clauses(random.Random(seed), 8, 55, sizes=(3,))
        result, learnt, _ = learnt_clauses(clauses, strategy)
        assert bool(result) == bool(brute_force(8, clauses)) == (set() not in learnt)
        for i, clause in enumerate(learnt):
            assert follows_by_propagation(clause, clauses + learnt[:i]), seed


@pytest.mark.parametrize("strategy", DEPTH_FIRST, ids=str)
def test_limits(strategy):
    solver = Engine()
    solver.add_clauses(pigeonhole(12))
    result = solver.solve(strategy=strategy, conflict_limit=7)
    assert (result.status, result.stats.conflicts) == (Status.UNKNOWN, 7)
    assert solver.solve(strategy=strategy, time_limit=0.05).status is Status.UNKNOWN
    with pytest.raises(SearchStopped):
        next(solver.solutions(strategy=strategy, time_limit=0.05))
    assert set(solver.solve([1, 50, 13], strategy).core) == {1, 13}


def test_what_cdcl_has_learnt_does_not_change_the_counts():
    solver = Engine()
    solver.add_clauses(pigeonhole(5))
    before = solver.solve(strategy="chronological").stats.decisions
    assert not solver.solve()
    assert solver.solve(strategy="chronological").stats.decisions == before > 100


@pytest.mark.parametrize("strategy", DEPTH_FIRST, ids=str)
def test_huge_domains_and_small_projections_cost_little(strategy):
    solver = Engine()
    n = solver.new_int(-(10**15), 10**15)
    solver.add_clause([n.le(-(10**15) + 1), n.ge(10**15)])
    last = solver.new_bools(60)[-1]
    assert [s[n] for s in solver.solutions([n], strategy)] == [-(10**15), -(10**15) + 1, 10**15]
    assert [s[last] for s in solver.solutions([last], strategy)] == [True, False]


def test_each_value_of_an_integer_counts_once():
    solver = Engine()
    solver.new_int(1, 5)
    solutions = solver.solutions(strategy="chronological")
    assert len(list(solutions)) == solutions.stats.decisions == 5


def test_auxiliary_variables_do_not_multiply_failures():
    solver = Engine()
    solver.new_bools(60, auxiliary=True)
    x = solver.new_bool()

    @propagator
    def final():
        yield complete()
        if x.value:
            yield fail()

    solver.post(final())
    assert [s[x] for s in solver.solutions(strategy="chronological")] == [False]


def test_bad_orders_are_refused():
    solver = Engine()
    x, _ = solver.new_bools(2)
    with pytest.raises(ValueError, match="order must be"):
        Backjump(order="activity")
    with pytest.raises(ValueError, match="values"):
        Chronological(values=[1, 2])
    with pytest.raises(ValueError, match="bound already"):
        solver.solve(strategy=Chronological(order=lambda: x))
    with pytest.raises(TypeError, match="must return a list"):
        solver.solve(strategy=Chronological(values=lambda _: False))
    assert solver.solve(strategy="chronological").model == [1, 2]
