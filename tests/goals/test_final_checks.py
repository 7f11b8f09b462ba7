"""`complete()` in every kind of loop: each round that can come is taken, and no loop spins."""

import collections
import itertools
import textwrap
import warnings
from contextlib import nullcontext, suppress

import pytest
from support import run_python

from engine import Engine, PropagatorError, PropagatorWarning, call, complete, fail, propagator

pytestmark = [pytest.mark.contract, pytest.mark.filterwarnings("error")]


def refuse(x):
    if x.value:
        yield fail()


def nothing():
    yield from ()


def after_with(xs):
    for x in xs:
        with nullcontext():
            yield from nothing()
        yield complete()
        yield from refuse(x)


def after_try(xs):
    for x in xs:
        try:
            int("x")
        except ValueError:
            yield from nothing()
        yield complete()
        yield from refuse(x)


def after_a_loop_that_has_ended(xs):
    for text in "1x":
        try:
            int(text)
        except ValueError:
            continue
    yield complete()
    for x in xs:
        yield from refuse(x)


def with_repeats(xs):
    for x in [xs[0]] * 5 + xs[1:]:
        yield complete()
        yield from refuse(x)


def over_a_generator(xs):
    for _, x in zip(itertools.count(), (x for x in xs)):
        yield complete()
        yield from refuse(x)


def counted(xs):
    i = 0
    while i < len(xs):
        yield complete()
        yield from refuse(xs[i])
        i += 1


def counted_with_a_flag(xs):
    i = 0
    while True:
        yield complete()
        yield from refuse(xs[i])
        i += 1
        last = i == len(xs)
        if last:
            break


def counted_with_continue(xs):
    i = 0
    while True:
        yield complete()
        yield from refuse(xs[i])
        i += 1
        if i < len(xs):
            continue
        return


def from_a_queue(xs):
    queue = collections.deque([xs[0], *xs])
    while queue:
        yield complete()
        yield from refuse(queue.popleft())


def from_an_iterator(xs):
    rest = (x for x in [xs[0], xs[0], *xs])
    while (x := next(rest, None)) is not None:
        yield complete()
        yield from refuse(x)


def until_an_exception(xs):
    rest = list(xs)
    try:
        while True:
            yield complete()
            yield from refuse(rest.pop())
    except IndexError:
        pass


def while_within_for(xs):
    for x in xs:
        while True:
            yield complete()
            yield from refuse(x)
            break


def until_a_flag_is_set(xs):
    i, done = 0, False
    while not done:
        yield complete()
        yield from refuse(xs[i])
        i += 1
        if i == len(xs):
            done = True


def while_a_closure_says_so(xs):
    def more():
        return i < len(xs)

    i = 0
    while more():
        yield complete()
        yield from refuse(xs[i])
        i += 1


def until_a_suppressed_exception(xs):
    rest = list(xs)
    with suppress(IndexError):
        while True:
            yield complete()
            yield from refuse(rest.pop())


def until_an_inner_else(xs):
    todo = bytearray([1] * len(xs))
    while True:
        yield complete()
        for i, x in enumerate(xs):
            if todo[i]:
                todo[i] = 0
                yield from refuse(x)
                break
        else:
            break


def over_many_flags(xs):
    todo = [False] * 1100 + [True] * len(xs)
    while any(todo):
        yield complete()
        i = todo.index(True)
        todo[i] = False
        yield from refuse(xs[i - 1100])


def in_a_helper(xs):
    def check(x):
        yield complete()
        yield from refuse(x)

    for x in xs:
        yield from check(x)


@pytest.mark.parametrize("check", [False, True])
@pytest.mark.parametrize("strategy", ["chronological", "cdcl"])
@pytest.mark.parametrize(
    "all_false",
    [
        after_with,
        after_try,
        after_a_loop_that_has_ended,
        with_repeats,
        over_a_generator,
        counted,
        counted_with_a_flag,
        counted_with_continue,
        from_a_queue,
        from_an_iterator,
        until_an_exception,
        while_within_for,
        until_a_flag_is_set,
        while_a_closure_says_so,
        until_a_suppressed_exception,
        until_an_inner_else,
        over_many_flags,
        in_a_helper,
    ],
)
def test_every_round_of_a_loop_that_ends_is_taken(all_false, strategy, check):
    solver = Engine(check=check)
    solver.post(propagator(all_false)(solver.new_bools(3)))
    assert [found.model for found in solver.solutions(strategy=strategy)] == [[-1, -2, -3]]


def forever(note):
    while True:
        yield complete()
        yield call(note)


def with_a_tally(note):
    rounds = 0
    while True:
        with nullcontext():
            yield complete()
        rounds += 1
        trouble = yield call(note)
        if trouble:
            yield fail([])
            return


def until_done(note):
    done = False
    while not done:
        yield complete()
        done = bool((yield call(note)))


def over_count(note):
    for _ in itertools.count(1):
        yield complete()
        yield call(note)


def over_a_named_cycle(note):
    turns = itertools.cycle("ab")
    for _ in turns:
        yield complete()
        yield call(note)


@pytest.mark.parametrize("rewind", [False, True])
@pytest.mark.parametrize(
    "loop", [forever, with_a_tally, until_done, over_count, over_a_named_cycle]
)
def test_a_loop_that_comes_no_nearer_its_end_takes_one_round_for_each_candidate(loop, rewind):
    solver, rounds = Engine(), []
    solver.new_bools(3)
    solver.post(propagator(rewind=rewind)(loop)(lambda: rounds.append(1)))
    assert len(list(solver.solutions())) == len(rounds) == 8


def test_a_loop_that_seems_to_go_on_for_ever_is_an_error():
    @propagator
    def spin():
        for _ in iter(int, 1):
            yield complete()

    solver = Engine()
    solver.post(spin())
    with pytest.raises(PropagatorError, match="write `while True:`"):
        solver.solve()


PROGRAM = """
from engine import *

@propagator
def rule(xs):
{}

solver = Engine()
solver.post(rule(solver.new_bools(3)))
count = len(list(solver.solutions()))
"""
IN_TURN = "for x in {}:\n    yield complete()\n    if x.value:\n        yield fail()"
AT_ONCE = (
    "while True:\n    yield complete()\n    if any([x.value for x in xs]):\n        yield fail()"
)


def program(body):
    return PROGRAM.format(textwrap.indent(body, "    "))


@pytest.mark.parametrize("body", [IN_TURN.format("xs"), AT_ONCE])
def test_plain_loops_need_no_source(body):
    exec(program(body), names := {})
    assert names["count"] == 1


def test_with_no_source_a_doubtful_loop_is_told():
    with warnings.catch_warnings(action="always"), pytest.warns(PropagatorWarning, match="source"):
        exec(program(IN_TURN.format("[xs[0], *xs]")), {})


def test_the_text_of_python_dash_c_is_a_source():
    done = run_python("-Werror", "-c", program(IN_TURN.format("[xs[0], *xs]")) + "print(count)")
    assert done.stdout == "1\n", done.stderr
