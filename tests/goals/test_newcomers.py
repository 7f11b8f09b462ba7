"""At-most-one, as newcomers write it. Each version is right and quiet, or is told, with its line.

A line that ends in `# here` is the one that the message must name.
"""

import dataclasses
import functools
import inspect
import itertools
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest

from engine import (
    Cell,
    Engine,
    PropagatorError,
    PropagatorWarning,
    any_change,
    bound,
    call,
    complete,
    each_bound,
    each_true,
    fail,
    imply,
    propagator,
    spawn,
    true,
)
from engine.constraints import all_different, at_most

pytestmark = pytest.mark.contract
RIGHT, TOLD = [], []


def right(function):
    RIGHT.append(function)
    return propagator(function)


def told(message, check=False, rewind=True):
    def register(function):
        TOLD.append(pytest.param(function, message, check, rewind, id=function.__name__))
        return function

    return register


def too_many(xs):
    return sum(x.value for x in xs) > 1


def reject():
    yield fail()


def verdict(xs):
    yield complete()
    return sum(x.value for x in xs) <= 1


@told("returned False.*yield fail")
def returns_false(xs):
    yield complete()
    if too_many(xs):
        return False  # here
    yield from ()


@told("returned.*False.*yield fail")
def returns_numpys_false(xs):
    yield complete()
    return numpy.sum([x.value for x in xs]) <= 1  # here


@told("returned.*spawn")
def returns_a_formula(xs):
    yield bound(xs[0])
    return sum(xs) <= 1  # here


@told("yield from")
def returns_a_helper(xs):
    yield complete()
    return reject() if too_many(xs) else None  # here


@told("returns a verdict")
def ignores_a_helpers_verdict(xs):
    yield from verdict(xs)  # here


@told("spawn")
def drops_a_goal(xs):
    yield bound(xs[0])
    at_most(1, xs)  # here


@told("spawn")
def drops_a_goal_from_a_factory(xs):
    def one_of():
        return at_most(1, xs)  # here

    while True:
        one_of()
        yield complete()


@told("spawn")
def names_a_goal_and_forgets_it(xs):
    yield bound(xs[0])
    child = at_most(1, xs)  # here  # noqa: F841


@told("spawn")
def drops_goals_in_a_comprehension(xs):
    yield bound(xs[0])
    [at_most(1, pair) for pair in itertools.combinations(xs, 2)]  # here


@told("makes a constraint")
def drops_a_global(xs):
    yield bound(xs[0])
    all_different(xs)  # here


@told("concludes nothing")
def states_a_comparison(xs):
    yield bound(xs[0])
    sum(xs) <= 1  # here  # noqa: B015


@told("concludes nothing")
def states_an_implication(xs):
    x = yield each_true(xs)
    for other in xs:
        if other is not x:
            x >> ~other  # here


@told("yield from")
def calls_a_helper(xs):
    yield complete()
    if too_many(xs):
        reject()  # here


@told("yield from")
def calls_an_inner_helper(xs):
    def refuse():
        yield fail()

    yield complete()
    if too_many(xs):
        refuse()  # here


@told("write `yield` before")
def forgets_to_wait(xs):
    complete()  # here
    if sum(bool(x.value) for x in xs) > 1:
        yield fail()


@told("write `yield` before")
def forgets_to_conclude(xs):
    yield complete()
    if too_many(xs):
        fail()  # here


@told("afresh")
def makes_a_stream_in_each_round(xs):
    for _ in range(2):
        yield each_true(xs)  # here
    yield fail()


@told("afresh")
def makes_a_stream_of_changes_in_each_round(xs):
    for _ in range(9):
        yield any_change(xs)  # here
        yield imply(xs[0])


@told("yield from")
def branches_on_a_helper(xs):
    yield complete()
    if verdict(xs):  # here
        yield fail()


@told("call it")
def names_fail(xs):
    yield complete()
    if too_many(xs):
        fail  # here  # noqa: B018


@told("yield` each")
def concludes_in_a_generator_expression(xs):
    chosen = yield each_true(xs)
    (imply(~x) for x in xs if x is not chosen)  # here


@told("compare `.value`")
def compares_two_variables(xs):
    yield complete()
    if xs[0] == xs[1]:  # here
        yield fail()


@told("compare `.value`")
def looks_for_a_variable_among_values(xs):
    yield complete()
    if xs[0] in {True}:  # here
        yield fail()


@told("afresh")
def makes_two_streams_in_each_round(xs):
    for _ in range(2):
        yield each_bound(xs)  # here
        yield each_true(xs)
    yield fail()


@told("is a constraint.*\\.value")
def compares_a_literal_with_true(xs):
    yield complete()
    if sum(1 for x in xs if x == True) > 1:  # here  # noqa: E712
        yield fail()


@told("rejects them when it starts there", check=True)  # here
def never_waits(xs):
    if sum(bool(x.value) for x in xs) > 1:
        yield fail()


@told("rejects them when it starts there", check=True)  # here
def takes_any_bound_for_all_bound(xs):
    yield bound(*xs)
    if sum(bool(x.value) for x in xs) > 1:
        yield fail()


@told("conclude nothing from None", check=True)
def takes_unbound_for_true(xs):
    yield bound(*xs)
    if sum(x.value is not False for x in xs) > 1:
        yield fail()  # here


@told("`seen` is changed.*local variable", check=True)
def keeps_state_in_a_default(xs, seen=[]):  # noqa: B006
    rising = each_true(xs)
    while len(seen) < 2:
        seen.append((yield rising))  # here
    yield fail()


TALLY = {"true": 0}


@told("`TALLY\\['true'\\]` is changed.*Cell", check=True, rewind=False)
def keeps_state_in_a_global(xs):
    rising = each_true(xs)
    while True:
        yield rising
        TALLY["true"] += 1  # here
        if TALLY["true"] > 1:
            yield fail([x for x in xs if x.value])


@told("as its frame was dropped")  # here
def concludes_in_finally(xs):
    try:
        rising = each_true(xs)
        yield rising
        yield rising
    finally:
        yield fail()


def messages(make_goal, check):
    """Each warning or error of an enumeration, with its line."""
    solver = Engine(check=check)
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            solver.post(make_goal(solver.new_bools(4)))
            list(solver.solutions())
        except PropagatorError as error:
            file, line, text = str(error).split(":", 2)
            warnings.warn_explicit(text, PropagatorWarning, file, int(line))
    return [warning for warning in caught if warning.filename == __file__]


def assert_told(make_goal, source, message, check):
    lines, first = inspect.getsourcelines(source)
    line = first + next(i for i, text in enumerate(lines) if "# here" in text)
    with pytest.warns(RuntimeWarning, match=message):
        for warning in messages(make_goal, check):
            if warning.lineno == line:
                warnings.warn(warning.message, stacklevel=1)


@pytest.mark.parametrize(("function", "message", "check", "rewind"), TOLD)
def test_a_mistake_is_told(function, message, check, rewind):
    assert_told(propagator(rewind=rewind)(function), function, message, check)


@pytest.mark.parametrize("slots", [False, True])
def test_state_on_an_object(slots):
    @dataclasses.dataclass(slots=slots)
    class Rule:
        seen: int = 0

        @propagator
        def at_most_one(self, xs):
            rising = each_true(xs)
            while True:
                yield rising
                self.seen += 1  # here
                if self.seen > 1:
                    yield fail()

    assert_told(Rule().at_most_one, Rule.at_most_one, "`self.seen` is changed", True)


def test_state_in_a_closure():
    seen = 0

    @propagator
    def rule(xs):
        nonlocal seen
        rising = each_true(xs)
        while True:
            yield rising
            seen += 1  # here
            if seen > 1:
                yield fail()

    assert_told(rule, rule, "`seen` is changed", True)


def test_a_method_that_is_never_run():
    class Rule:
        def refuse(self):
            yield fail()

        @propagator
        def at_most_one(self, xs):
            yield complete()
            if too_many(xs):
                self.refuse()  # here

    assert_told(Rule().at_most_one, Rule.at_most_one, "yield from", False)


@propagator
def unless(x, is_banned):
    yield bound(x)
    if is_banned(x.value):
        yield fail()


def test_a_closure_over_a_loop_variable():
    solver = Engine()
    x = solver.new_var(range(4))
    for banned in range(3):

        @propagator
        def avoid(v):
            yield bound(v)
            if v.value == banned:  # noqa: B023
                yield fail()

        solver.post(avoid(x))
    with pytest.warns(PropagatorWarning, match="`banned`, which was [01] when .* is 2 now"):
        solver.solve()


def test_a_lambda_over_a_loop_variable():
    solver = Engine()
    x = solver.new_var(range(4))
    for banned in range(2):
        solver.post(unless(x, lambda value: value == banned))  # noqa: B023
    with pytest.warns(PropagatorWarning, match="`banned`, which was 0"):
        solver.solve()


def test_a_loop_variable_that_is_a_global():
    solver, names = Engine(), {"unless": unless}
    names |= {"solver": solver, "x": solver.new_var(range(4))}
    exec("for banned in 0, 1: solver.post(unless(x, lambda value: value == banned))", names)
    with pytest.warns(PropagatorWarning, match="`banned`, which was 0"):
        solver.solve()


def test_an_object_that_the_caller_changes_between_posts():
    class Ban:
        def __call__(self, value):
            return value == self.value

    solver, ban = Engine(check=True), Ban()
    x = solver.new_var(range(4))
    for ban.value in range(2):
        solver.post(unless(x, ban))
    with pytest.warns(PropagatorWarning, match="`is_banned.value` has changed since"):
        solver.solve()


@right
def by_a_final_check(xs):
    yield complete()
    if too_many(xs):
        yield fail()
    return True


@right
def by_equality(xs):
    chosen = yield each_true(xs)
    for x in xs:
        if x != chosen:
            yield imply(~x)


@right
def by_membership(xs):
    chosen = [(yield each_true(xs))]
    yield from (imply(~x) for x in xs if x not in chosen)


@right
def by_a_goal_that_is_kept_for_later(xs):
    child = at_most(1, xs)
    yield bound(*xs)
    yield spawn(child)


@right
def by_one_of_two_goals(xs):
    none, one = at_most(0, xs[1:]), at_most(1, xs[1:])
    yield bound(xs[0])
    yield spawn(none if xs[0].value else one)


@right
def by_closures_with_defaults(xs):
    for a, b in itertools.combinations(xs, 2):

        @propagator
        def apart(a=a, b=b):
            yield true(a) & true(b)
            yield fail()

        yield spawn(apart())


@right
def by_reading_what_may_be_unbound(xs):
    changes = each_bound(xs)
    while True:
        yield changes
        if [x.value for x in xs].count(True) > 1:
            yield fail()


LOG = []


@right
def with_a_side_effect_in_call(xs):
    yield complete()
    yield call(LOG.append, 1)
    if too_many(xs):
        yield from reject()


@right
def by_shrinking_streams(xs):
    left, trues = list(xs), 0
    while left:
        x = yield each_bound(left)
        left.remove(x)
        trues += x.value
    if trues > 1:
        yield fail()


@functools.cache
def over(values):
    return sum(values) > 1


@right
def with_a_cache(xs):
    yield complete()
    if over(tuple(x.value for x in xs)):
        yield fail()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("check", [False, True])
@pytest.mark.parametrize("function", RIGHT)
def test_a_right_one_is_left_in_peace(function, check):
    solver = Engine(check=check)
    solver.post(propagator(function)(solver.new_bools(4)))
    assert len(list(solver.solutions())) == 5


@pytest.mark.filterwarnings("error")
def test_state_in_a_cell_is_left_in_peace():
    @propagator(rewind=False)
    def rule(xs, seen):
        rising = each_true(xs)
        while True:
            yield rising
            seen.value += 1
            if seen.value > 1:
                yield fail([x for x in xs if x.value])

    solver = Engine(check=True)
    solver.post(rule(solver.new_bools(4), Cell(0)))
    assert len(list(solver.solutions())) == 5


def test_what_a_goals_own_threads_read_is_in_its_reason():
    @propagator
    def rule(xs):
        yield complete()
        if sum(pool.map(lambda x: x.value, xs)) > 1:
            yield fail()

    solver = Engine()
    with ThreadPoolExecutor(2) as pool:
        solver.post(rule(solver.new_bools(4)))
        assert len(list(solver.solutions())) == 5
