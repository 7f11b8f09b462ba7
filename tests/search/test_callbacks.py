"""User code that runs during a search, other threads, and limits inside long steps."""

import itertools
import threading

import fuzzing_callbacks
import pytest

from engine import (
    CDCL,
    Chronological,
    Engine,
    EngineError,
    Status,
    bound,
    call,
    complete,
    fail,
    imply,
    propagator,
    true,
)
from engine.constraints import all_different
from engine.kernel import limits

pytestmark = pytest.mark.contract


def queens(size):
    solver = Engine()
    rows = [solver.new_int(0, size - 1) for _ in range(size)]
    for k in (0, 1, -1):
        solver.post(all_different([row + k * i for i, row in enumerate(rows)]))
    return solver, rows


def test_each_action_works_or_is_refused():
    meddlers = [fuzzing_callbacks.fuzz(seed) for seed in range(40)]
    assert 0 < sum(m.refused for m in meddlers) < sum(m.taken for m in meddlers)


def test_a_callback_may_use_a_literal_but_not_make_one():
    solver, rows = queens(4)
    cost = solver.new_int(0, 10**9)
    known = cost.le(5)
    with solver.trace(on_event=lambda _: cost.le(5)):
        assert solver.solve([known])
    with pytest.raises(EngineError, match="beforehand"), solver.trace(9, lambda _: cost.le(777)):
        solver.solve()
    assert len(list(solver.solutions(rows))) == 2


def test_reading_leaves_the_search_as_it_was():
    (plain, _), (watched, rows) = queens(6), queens(6)
    with watched.trace(on_event=lambda _: [(x.min, x.max, x.value) for x in rows]):
        assert len(list(watched.solutions())) == len(list(plain.solutions())) == 4
    assert watched.stats == plain.stats


def test_a_callback_sees_the_bounds_of_the_trail():
    solver, seen = Engine(), []
    x = solver.new_int(0, 9)
    low, high = x.ge(3), x.le(7)
    with solver.trace(on_event=lambda _: seen.append((x.min, x.max))):
        solver.decide(low)
        solver.decide(high)
    assert (3, 9) in seen and seen[-1] == (3, 7) and (0, 7) not in seen


def test_a_thread_that_only_reads_changes_no_answer():
    solver, rows = queens(6)
    stop = threading.Event()

    def monitor():
        while not stop.wait(1e-4):
            [(row.min, row.value) for row in rows]

    thread = threading.Thread(target=monitor)
    with fuzzing_callbacks.restless():
        thread.start()
        try:
            assert [len(list(solver.solutions())) for _ in range(5)] == [4] * 5
        finally:
            stop.set()
            thread.join()


def stop(*_):
    raise StopIteration


@propagator
def lazily(a, b):
    yield true(a)
    yield imply(b, stop)


@pytest.mark.parametrize("place", ["event", "order", "values", "reason"])
def test_stop_iteration_never_ends_an_enumeration_quietly(place):
    solver = Engine()
    a, b = solver.new_bools(2)
    options = {place: stop} if place in ("order", "values") else {}
    if place == "reason":
        solver.add_clause([~a, ~b])
        solver.post(lazily(a, b))
    with (
        pytest.raises(EngineError, match="StopIteration"),
        solver.trace(on_event=stop if place == "event" else None),
    ):
        list(solver.solutions(strategy=Chronological(**options)))


@pytest.fixture
def no_grace(monkeypatch):
    monkeypatch.setattr(limits, "GRACE", -1)


def test_an_interruption_is_heard_inside_one_conflict(no_grace):
    asked = []

    @propagator(rewind=False)
    def chain(xs):
        def reason(x):
            asked.append(x)
            solver.interrupt()
            return [xs[0]]

        yield true(xs[0])
        for x in xs[1:]:
            yield imply(x, lambda x=x: reason(x))
        yield fail(xs)

    solver = Engine()
    goal = chain(solver.new_bools(2000))
    solver.post(goal)
    assert solver.solve(strategy=CDCL(order="input")).status is Status.UNKNOWN
    assert 0 < len(asked) < 50
    solver.retract(goal)
    assert solver.solve()


def test_an_interruption_is_heard_inside_one_replay(no_grace):
    runs, steps = itertools.count(), []

    @propagator
    def long(x):
        replaying = next(runs) > 0
        for _ in range(2000):
            if replaying:
                steps.append(solver.interrupt())
            yield call(int)
        yield bound(x)
        yield complete()
        yield fail()

    solver = Engine()
    solver.post(long(solver.new_bool()))
    assert solver.solve().status is Status.UNKNOWN
    assert 0 < len(steps) < 500


def test_an_interruption_is_heard_after_each_call_of_an_order():
    solver, calls = Engine(), []
    solver.new_bools(2000)
    strategy = CDCL(order=lambda: calls.append(solver.interrupt()))
    assert solver.solve(strategy=strategy).status is Status.UNKNOWN
    assert len(calls) == 1
