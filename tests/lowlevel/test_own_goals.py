"""Propagators on `engine.lowlevel`, as a user writes them, and as a user gets them wrong."""

import itertools
from random import Random

import pytest

from engine import Engine, PropagatorError, any_change, bound, fail, propagator, spawn, true
from engine.lowlevel import (
    Explainer,
    Premises,
    TrailedInts,
    View,
    Watch,
    remove,
    set_max,
    set_min,
    watch,
    weakest,
)

STRATEGIES = ["cdcl", "backjump", "chronological"]
either_way = pytest.mark.parametrize("check", [False, True])


class Others(Explainer):
    def __init__(self, views):
        self.views = views

    def explain(self, because, tag, value):
        for i, x in enumerate(self.views):
            if i != tag:
                because.at_least(x, x.lower())


@propagator(rewind=False)
def budget(views, limit):
    changes, lows, others = watch(views), TrailedInts(len(views) + 1), Others(views)
    total = len(views)
    while True:
        yield changes
        while (i := changes.take()) >= 0:
            lows.set(total, lows.get(total) + views[i].lower() - lows.get(i))
            lows.set(i, views[i].lower())
        for i, x in enumerate(views):
            yield set_max(x, limit - lows.get(total) + lows.get(i), others, i)


@propagator(rewind=False)
def differs(x, y):
    changes, because = watch(fixed=[x]), Premises()
    while True:
        yield changes
        if x.is_fixed():
            because.holds(x.eq(x.lower()))
            yield remove(y, x.lower(), because)
            changes.sleep()


@propagator
def no_more(x, y):
    changes = any_change(mins=[x])
    while True:
        yield changes
        yield set_min(View(y), View(x).lower(), None)


@propagator
def once(literal, make, *arguments):
    yield true(literal)
    yield spawn(make(*arguments))


@either_way
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_they_match_brute_force_posted_and_spawned(strategy, check):
    for seed in range(25):
        rng, solver = Random(seed), Engine(check=check)
        b, xs = solver.new_bool(), [solver.new_int(-1, 2) for _ in range(3)]
        weights, limit = [rng.choice([-3, -1, 1, 2]) for _ in range(4)], rng.randint(-4, 4)
        views = [a * View(x) for a, x in zip(weights, [b, *xs], strict=True)]
        solver.post(budget(views, limit))
        solver.post(differs(views[1], views[0]))
        solver.post(once(b, budget, [-x for x in views[2:]], 1))
        solver.post(once(~b, differs, views[2], views[3]))
        solver.post(no_more(xs[0], xs[1]))
        wanted = []
        for point in itertools.product(range(2), *[range(-1, 3)] * 3):
            v = [a * x for a, x in zip(weights, point, strict=True)]
            spawned = -v[2] - v[3] <= 1 if point[0] else v[2] != v[3]
            if sum(v) <= limit and v[0] != v[1] and spawned and point[1] <= point[2]:
                wanted.append(point)
        found = solver.solutions([b, *xs], strategy)
        assert sorted(tuple(s[x] for x in [b, *xs]) for s in found) == wanted


@either_way
def test_why_and_traces_name_the_goal_and_its_reason(check):
    solver = Engine(check=check)
    x, y, z = [solver.new_int(0, 9, name) for name in "xyz"]
    solver.post(budget([View(x), View(y)], 10))
    solver.post(differs(View(x), View(z)))
    with solver.trace() as trace:
        solver.decide(x.eq(7))
    assert all(part in str(solver.why(y.le(3))) for part in ("budget", "x>=7"))
    assert all(part in str(solver.why(z.ne(7))) for part in ("differs", "x=7"))
    assert "budget" in str(trace) and "differs" in str(trace)


@propagator(rewind=False)
def each_round(x, y, body):
    changes = watch([x])
    while True:
        yield changes
        if x.lower() > 0:
            yield from body(x, y, changes)


def premise(view, value):
    because = Premises()
    because.at_least(view, value)
    return because


class Wrong(Explainer):
    def explain(self, because, tag, value):
        because.at_least(self.view, 9)


def forgets_to_yield(x, y, changes):
    set_min(y, 1, premise(x, 1))
    yield from ()


def yields_only_the_second(x, y, changes):
    set_min(y, 1, premise(x, 1))
    yield set_max(y, 5, premise(x, 1))


def has_a_false_premise(x, y, changes):
    yield set_min(y, 1, premise(x, 9))


def fails_on_a_false_premise(x, y, changes):
    yield fail(premise(x, 9))


def explains_by_a_false_premise(x, y, changes):
    wrong = Wrong()
    wrong.view = x
    yield set_min(y, 10, wrong)


def gives_no_reason(x, y, changes):
    yield set_min(y, 1, None)


def waits_for_something_else(x, y, changes):
    yield watch([y])


@either_way
@pytest.mark.parametrize(
    ("body", "message"),
    [
        (forgets_to_yield, "write `yield`"),
        (yields_only_the_second, "write `yield`"),
        (has_a_false_premise, "does not hold"),
        (fails_on_a_false_premise, "does not hold"),
        (explains_by_a_false_premise, "does not hold"),
        (gives_no_reason, "needs `because`"),
        (waits_for_something_else, "must come back"),
    ],
)
def test_a_mistake_is_named_and_the_engine_goes_on(body, message, check):
    solver = Engine(check=check)
    x, y = solver.new_int(0, 9), solver.new_int(0, 9)
    goal = each_round(View(x), View(y), body)
    solver.post(goal)
    with pytest.raises(PropagatorError, match=message):
        solver.solve([x.eq(1)])
    solver.retract(goal)
    solver.post(budget([View(x), View(y)], 1))
    assert sum(1 for _ in solver.solutions()) == 3


@either_way
@pytest.mark.parametrize("role", ["conclusion", "premise", "watch"])
def test_another_engines_view_is_refused(role, check):
    solver, other = Engine(check=check), Engine()
    x, y = solver.new_int(0, 9), solver.new_int(0, 9)
    foreign = [View(other.new_int(0, 9)) for _ in range(500)][-1]
    other.decide(foreign.ge(1))

    @propagator(rewind=False)
    def mixed():
        changes = watch([foreign if role == "watch" else View(x)])
        while True:
            yield changes
            target = foreign if role == "conclusion" else View(y)
            yield set_min(target, 2, premise(foreign if role == "premise" else View(x), 1))

    solver.post(x >= 1)
    solver.post(mixed())
    with pytest.raises((PropagatorError, ValueError), match="another engine"):
        solver.solve()


@pytest.mark.parametrize("wrong", [None, 3, Engine().new_int(0, 1)])
def test_what_is_no_view_is_refused(wrong):
    for conclude in (set_min, set_max, remove):
        with pytest.raises(TypeError):
            conclude(wrong, 1, [])
    for use in (weakest, Premises().at_least, Premises().at_most):
        with pytest.raises(TypeError):
            use(wrong, 1)
    with pytest.raises(TypeError):
        Premises().holds(wrong)
    solver = Engine()
    solver.post(differs(solver.new_int(0, 1) if wrong is not None else None, None))
    with pytest.raises(TypeError, match="takes views"):
        solver.solve()


@pytest.mark.parametrize("make", [Watch, watch, lambda: TrailedInts(1), lambda: View(None)])
def test_a_goals_state_is_made_in_the_goal(make):
    with pytest.raises(TypeError):
        make()


@pytest.mark.parametrize("index", [-1, 2])
def test_trailed_ints_check_their_index(index):
    @propagator(rewind=False)
    def stray():
        TrailedInts(2).set(index, 1)
        yield watch()

    solver = Engine()
    solver.post(stray())
    with pytest.raises(IndexError):
        solver.solve()


@pytest.mark.parametrize("then", ["return", "wait", "rewind"])
def test_a_watch_is_the_one_wait_of_a_kept_frame(then):
    @propagator(rewind=then == "rewind")
    def leaves(x):
        changes = watch([View(x)])
        while x.min == 0:
            yield changes
        if then == "wait":
            yield bound(x)

    solver = Engine()
    x = solver.new_int(0, 9)
    solver.post(leaves(x))
    with pytest.raises(PropagatorError, match="watch"):
        solver.solve([x.eq(1)])


@propagator(rewind=False)
def follows(x, y, sleeps):
    """y >= x, with x watched on one side, and y not at all."""
    changes = watch([x], [x] * sleeps)
    while True:
        yield changes
        yield set_min(y, x.lower(), premise(x, x.lower()))
        if sleeps and x.is_fixed():
            changes.sleep()


@either_way
@pytest.mark.parametrize("sleeps", [False, True])
def test_a_step_that_is_left_out_is_made_up_for(sleeps, check):
    solver = Engine(check=check)
    x, y = solver.new_int(0, 100), solver.new_int(0, 10**9)
    solver.post(follows(View(x), View(y), sleeps))
    for value in range(1, 101):
        assert solver.decide(x.ge(value)) is None
    assert y.min < 100
    assert solver.decide(y.le(y.min)) is not None


def test_an_exact_step_is_never_left_out():
    @propagator(rewind=False)
    def exactly_follows(x, y):
        changes = watch([x])
        while True:
            yield changes
            yield set_min(y, x.lower(), premise(x, x.lower()), exact=True)

    solver = Engine()
    x, y = solver.new_int(0, 100), solver.new_int(0, 10**9)
    solver.post(exactly_follows(View(x), View(y)))
    for value in range(1, 101):
        assert solver.decide(x.ge(value)) is None and y.min == value
