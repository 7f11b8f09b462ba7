import io
import itertools
import random

import explain_models
import pytest
from explain_models import at_most, colouring, engine_of, figure_9, gap, library_model, line_of
from support import brute_force, pigeonhole, random_clauses

from engine import Engine, SearchStopped, bound, lemma, propagator, spawn, true


def test_the_chain_is_in_the_users_names():
    solver = Engine()
    rain, sun, wet, idle = map(solver.new_bool, ["rain", "sun", "wet", "idle"])
    solver.post(at_most(1, [rain, sun]), name="one weather")
    solver.add_clause([sun, wet], name="drying")
    solver.decide(idle)
    solver.decide(rain)
    place = f"{explain_models.__file__}:{line_of('at_most concludes')}"
    assert str(solver.why(wet)).splitlines() == [
        "rain@2  decided",
        f"~sun@2  by one weather: ~sun | ~rain (at_most at {place})",
        "wet@2   by drying: sun | wet",
    ]
    assert str(solver.why(sun)) == str(solver.why(~sun)) == str(solver.why(2))


def test_the_decisions_behind_a_literal_force_it():
    for seed in range(40):
        clauses = random_clauses(random.Random(seed), 7, 14, (1, 2, 2, 3, 3, 3, 3))
        solver, models = engine_of(clauses), brute_force(7, clauses)
        found = 0
        for result in solver.solutions(strategy="chronological"):
            found += 1
            for number in result.model:
                decided = {int(literal) for literal in solver.why(number).decisions}
                assert all(number in model for model in models if decided <= set(model))
        assert found << (7 - len({abs(n) for c in clauses for n in c})) == len(models)


def test_other_variables_and_lazy_reasons():
    solver = Engine()
    x, y, colour = solver.new_int(0, 9, "x"), solver.new_int(0, 9, "y"), solver.new_var("rg", "c")
    solver.post(gap(x, y, 3))
    solver.add_clause([y.le(5), colour.ne("r")], name="late")
    solver.decide(x.ge(5))
    assert repr(solver.why(y).decisions) == repr(solver.why(colour).decisions) == "[x>=5]"
    assert str(solver.why(colour)).endswith("by domain of c: c=r | c=g")


def test_a_long_chain_needs_no_recursion():
    solver = engine_of([[-i, i + 1] for i in range(1, 5000)])
    solver.decide(1)
    assert len(solver.why(5000).nodes) == 5000


def test_a_bad_question_changes_nothing():
    solver = figure_9()
    solver.decide(-7)
    for subject, words in [(1, "x1 is unbound"), (99, "no variable"), (Engine().new_bool(), "ano")]:
        with pytest.raises(ValueError, match=words):
            solver.why(subject)
    assert solver.level == 1


def test_suspended_goals_after_a_backjump():
    @propagator
    def parent(a, b, c):
        yield true(a)
        yield spawn(at_most(1, [b, c]))

    solver = Engine()
    a, b, c = map(solver.new_bool, "abc")
    solver.post(parent(a, b, c), name="family")
    first = solver.suspended()
    assert [s.waits_for for s in first] == ["true(a)"]
    solver.decide(a)
    solver.decide(b)
    assert solver.suspended() == []
    solver.backjump(1)
    (child,) = solver.suspended()
    assert (child.name, child.waits_for) == ("family", "each_true([b, c])")
    assert child.place == (explain_models.__file__, line_of("at_most waits"))
    solver.backjump(0)
    assert solver.suspended() == first


@propagator
def by_lemma(a, b):
    yield bound(a, b)
    yield lemma([~a, ~b])


def random_constraint(rng, xs):
    """Something to post, and its meaning on a tuple of values."""
    i, j, k = rng.sample(range(len(xs)), 3)
    return rng.choice(
        [
            (xs[i] | xs[j], lambda v: v[i] or v[j]),
            (xs[i], lambda v: v[i]),
            (xs[i] ^ (xs[j] & xs[k]), lambda v: v[i] != (v[j] and v[k])),
            (at_most(1, [xs[i], xs[j], xs[k]]), lambda v: v[i] + v[j] + v[k] <= 1),
            (by_lemma(xs[i], xs[j]), lambda v: not (v[i] and v[j])),
        ]
    )


def models(meanings):
    values = itertools.product((False, True), repeat=5)
    return [v for v in values if all(meaning(v) for meaning in meanings)]


def test_each_clash_is_unsatisfiable_and_minimal():
    clashes = 0
    for seed in range(120):
        rng, solver = random.Random(seed), Engine()
        xs = solver.new_bools(5)
        given, meanings = [], {}
        for name in [None, *"abcdefghi"]:
            constraint, meaning = random_constraint(rng, xs)
            solver.post(constraint, name=name)
            given.append(meaning) if name is None else meanings.update({name: meaning})
        names = solver.clash()
        assert (names is None) == bool(models([*given, *meanings.values()]))
        if names is None:
            continue
        clashes += 1
        assert not models(given + [meanings[name] for name in names])
        for spared in names:
            assert models(given + [meanings[name] for name in names if name != spared])
        assert not solver.solve() and solver.clash() == names
    assert clashes > 40


def test_a_clash_of_the_librarys_constraints_holds_in_a_fresh_engine():
    clashes = {seed: library_model(seed).clash() for seed in range(25)}
    assert sum(names is not None for names in clashes.values()) > 15
    for seed, names in clashes.items():
        assert bool(library_model(seed, names).solve()) == (names is None)
        for spared in names or ():
            assert library_model(seed, set(names) - {spared}).solve()


def test_unnamed_clauses_are_members_if_they_clash_alone():
    clashes = 0
    for seed in range(40):
        clauses = random_clauses(random.Random(seed), 5, 16)
        if brute_force(5, clauses):
            continue
        solver = engine_of(clauses)
        solver.add_clause([1], name="beside the point")
        core = [[int(literal) for literal in member] for member in solver.clash()]
        assert not brute_force(5, core)
        assert all(brute_force(5, core[:i] + core[i + 1 :]) for i in range(len(core)))
        clashes += 1
    assert clashes > 10


@pytest.mark.parametrize("size", [3, 14])
def test_domains_are_never_members(size):
    solver = Engine()
    v, n = solver.new_var(range(size), "v"), solver.new_int(0, 9, "n", holes=[4])
    goal = at_most(1, [v.eq(1), n.eq(5)])
    solver.post(goal)
    solver.add_clauses([[v.ne(0)], [v.eq(0), v.eq(1), n.le(0)], [n.ge(4)], [n.le(6)], [n.ne(6)]])
    *clauses, last = solver.clash()
    assert last is goal
    assert repr(clauses) == "[(v!=0), (v=0 | v=1 | n<=0), (n>=5), (n<=6), (n!=6)]"


def test_the_problem_and_its_proof_are_left_as_they_were():
    solver = colouring()
    same = [solver.literal(2), solver.literal(4)]
    assert repr(same) == "[V1=red, V2=red]"
    assert solver.clash(same) == ["edge 1-3", "edge 2-6", "edge 3-6"]
    assert solver.clash([same[0], ~same[0]]) == []
    assert len(list(solver.solutions())) == 2

    proofs = io.StringIO(), io.StringIO()
    assert len(engine_of(pigeonhole(3), proof=proofs[0]).clash()) == len(pigeonhole(3))
    engine_of(pigeonhole(3), proof=proofs[1]).solve()
    assert proofs[0].getvalue() == proofs[1].getvalue()


def test_a_clash_that_is_cut_short_puts_everything_back():
    @propagator
    def fragile(x):
        yield true(x)
        raise KeyError

    solver = Engine()
    x = solver.new_bool()
    solver.add_clause([x], name="yes")
    solver.add_clause([~x], name="no")
    solver.post(fragile(x))
    with pytest.raises(KeyError):
        solver.clash()
    assert not solver.solve()
    with pytest.raises(SearchStopped):
        engine_of(pigeonhole(11)).clash(time_limit=0.05)
