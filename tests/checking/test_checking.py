"""Planted faults are caught, and sound propagators are never blamed."""

import inspect
import itertools
import random

import pytest

from engine import (
    Cell,
    Engine,
    PropagatorError,
    any_change,
    bound,
    call,
    check_propagator,
    complete,
    each_bound,
    each_change,
    each_true,
    fail,
    imply,
    lemma,
    propagator,
    spawn,
    true,
)

pytestmark = pytest.mark.contract


def line_of(factory, text):
    lines, first = inspect.getsourcelines(factory)
    return first + next(i for i, line in enumerate(lines) if text in line)


@propagator
def at_most(k, literals, keep=None, lazy=False):
    chosen = []
    rising = each_true(literals)
    while len(chosen) < k:
        chosen.append((yield rising))
    for literal in literals:
        if literal not in chosen:
            yield imply(~literal, because=(lambda: chosen[:keep]) if lazy else chosen[:keep])


@propagator(rewind=False)
def kept_at_most(k, literals, keep=None, chosen=None):
    chosen = chosen or Cell(())
    rising = each_true(literals)
    while True:
        literal = yield rising
        chosen.value += (literal,)
        if len(chosen.value) > k:
            yield fail(because=chosen.value[:keep])


@propagator
def sum_at_most(x, y, limit, stream=any_change, slip=0, forget=False):
    changes = stream(mins=[x, y])
    while True:
        yield changes
        yield imply(x.le(limit - y.min - slip), because=[] if forget else [y.ge(y.min)])
        yield imply(y.le(limit - x.min), because=[x.ge(x.min)])


@propagator
def different(variables, forget=False):
    settled = each_bound(variables)
    while True:
        one = yield settled
        for other in variables:
            if other is not one:
                yield imply(other.ne(one.value), because=[] if forget else [one.eq(one.value)])


@propagator
def even(literals, keep=None):
    yield complete()
    if sum(literal.value for literal in literals) % 2:
        yield fail(because=[x if x.value else ~x for x in literals][:keep])


def count(solver):
    return sum(1 for _ in solver.solutions())


@pytest.mark.parametrize("lazy", [False, True])
def test_a_missing_premise_is_named_with_its_line(lazy):
    solver = Engine(check=True)
    a, b, c, d = (solver.new_bool(name) for name in "abcd")
    solver.post(at_most(2, [a, b, c, d], keep=1, lazy=lazy))
    with pytest.raises(PropagatorError) as caught:
        solver.solve([a, b])
    message = str(caught.value)
    assert message.startswith(f"{__file__}:{line_of(at_most, 'imply')}: propagator at_most: ")
    assert "imply(~c) does not follow from because=[a]; missing premise: b." in message


def test_unchecked_the_same_slip_loses_solutions():
    solver = Engine()
    solver.post(at_most(2, solver.new_bools(4), keep=0))
    assert count(solver) < 11


@pytest.mark.parametrize("outside", [False, True])
def test_a_missing_premise_in_a_kept_frame(outside):
    solver = Engine(check=True)
    xs = solver.new_bools(4)
    solver.post(kept_at_most(2, xs, 1, solver.new_cell(()) if outside else None))
    with pytest.raises(PropagatorError, match=r"missing premise: (x2, x3|x3, x2)\."):
        solver.solve(xs)


@pytest.mark.parametrize("stream", [any_change, each_change])
def test_a_missing_bound(stream):
    solver = Engine(check=True)
    x, y = solver.new_int(0, 10**9, "x"), solver.new_int(0, 10**9, "y")
    solver.post(sum_at_most(x, y, 100, stream, forget=True))
    with pytest.raises(PropagatorError, match=r"imply\(x<=60\).*missing premise: y>=40\."):
        solver.solve([y.ge(40)])


@pytest.mark.parametrize("size", [3, 20])
def test_a_missing_value(size):
    solver = Engine(check=True)
    u, v = solver.new_var(range(size), "u"), solver.new_var(range(size), "v")
    solver.post(different([u, v], forget=True))
    with pytest.raises(PropagatorError, match=r"missing premise: u=2\."):
        solver.solve([u.eq(2)])


def test_a_missing_premise_in_a_final_check():
    solver = Engine(check=True)
    xs = solver.new_bools(5)
    solver.post(even(xs, keep=4))
    with pytest.raises(PropagatorError, match=r"missing premise: x5\."):
        solver.solve(xs)


def test_a_lazy_reason_that_changes_its_mind_is_checked_when_it_is_used():
    @propagator(rewind=False)
    def both(a, b, c, d):
        rising = each_true([a, b, d])
        while True:
            reason = [a, b]
            if (yield rising) is not d and a.value and b.value:
                yield imply(c, because=lambda: reason)  # noqa: B023
            reason = [a]
            yield rising

    solver = Engine(check=True)
    a, b, c, d, e = solver.new_bools(5)
    solver.add_clauses([[~a, b], [~c, ~b, e], [~c, ~b, ~e]])
    solver.post(both(a, b, c, d))
    with pytest.raises(PropagatorError, match="does not follow from because=.x1."):
        solver.solve([a])


def test_a_reason_that_the_goal_cannot_derive_from_cold_is_not_blamed():
    @propagator
    def odd_late(a, b, c, d):
        """a implies b, which it only notices once c and d are bound."""
        yield bound(c) & bound(d)
        yield true(a)
        yield imply(b, because=[a])

    solver = Engine(check=True)
    solver.post(odd_late(*solver.new_bools(4)))
    assert count(solver) == 12


def test_facts_and_what_a_child_inherits_need_not_be_stated():
    @propagator
    def child(b, fact, c):
        yield true(b) & true(fact)
        yield imply(c, because=[b])

    @propagator
    def parent(a, b, fact, c):
        yield true(a)
        yield spawn(child(b, fact, c))

    solver = Engine(check=True)
    a, b, fact, c = solver.new_bools(4)
    solver.add_clause([fact])
    solver.post(parent(a, b, fact, c))
    assert count(solver) == 7


def test_checking_repeats_no_side_effect_but_does_test_a_costly_step():
    @propagator
    def theory(a, b, log, size):
        yield true(a) & true(b)
        yield call(log.append, "asked")
        core = yield call(lambda: [a, b][:size])
        yield fail(because=core)

    for size in (2, 1):
        solver, log = Engine(check=True), []
        a, b = solver.new_bools(2)
        solver.post(theory(a, b, log, size))
        if size == 2:
            assert not solver.solve([a, b])
        else:
            with pytest.raises(PropagatorError, match="missing premise: x2"):
                solver.solve([a, b])
        assert log == ["asked"]


def at_most_2(*values):
    return sum(values) <= 2


def distinct(*values):
    return len(set(values)) == len(values)


def test_sound_propagators_pass_and_their_strength_is_told():
    assert check_propagator(lambda *xs: at_most(2, xs), at_most_2, [bool] * 4).complete
    weak = check_propagator(lambda *xs: kept_at_most(2, xs), at_most_2, [bool] * 4)
    assert weak and not weak.complete
    assert "x3=True is in no solution after decide x1; decide x2" in repr(weak)
    report = check_propagator(lambda *vs: different(vs), distinct, [["red", "green"]] * 3)
    assert report and not report.complete
    domains = [range(-2, 5, 2), range(4)]
    report = check_propagator(lambda x, y: sum_at_most(x, y, 3), lambda x, y: x + y <= 3, domains)
    assert report.complete and report.bounds_complete


def test_pruning_can_be_complete_on_bounds_alone():
    @propagator
    def equal(x, y):
        changes = any_change([x, y])
        while True:
            yield changes
            for one, other in itertools.permutations((x, y)):
                yield imply(one.ge(other.min))
                yield imply(one.le(other.max))

    report = check_propagator(equal, lambda x, y: x == y, [range(4)] * 2)
    assert report.bounds_complete and not report.complete


def test_a_wrong_conclusion_has_a_smallest_counter_example():
    report = check_propagator(lambda *xs: at_most(1, xs), at_most_2, [bool] * 4)
    assert (report.fault, report.steps) == ("wrong pruning", ("decide x1",))
    assert f"concludes ~x2 in at_most at {__file__}:{line_of(at_most, 'imply')}" in repr(report)
    report = check_propagator(
        lambda x, y: sum_at_most(x, y, 3, slip=1), lambda x, y: x + y <= 3, [range(4)] * 2
    )
    assert (report.fault, report.steps) == ("wrong pruning", ())


def test_a_missed_violation_has_a_smallest_counter_example():
    report = check_propagator(lambda *xs: at_most(3, xs), at_most_2, [bool] * 4)
    assert (report.fault, len(report.steps)) == ("missed violation", 3)


def test_one_missed_violation_among_thousands_is_found():
    rare = (3, 1, 4, 1, 5)
    report = check_propagator(lambda *xs: None, lambda *v: v != rare, [range(6)] * 5, cases=10)
    assert report.fault == "missed violation"
    assert "x1=3, x2=1, x3=4, x4=1, x5=5" in report.detail


def test_a_wrong_reason_is_reported():
    report = check_propagator(lambda *xs: at_most(2, xs, keep=1), at_most_2, [bool] * 4)
    assert (report.fault, report.steps) == ("wrong reason", ("decide x1", "decide x2"))


def test_state_that_survives_a_backjump_needs_a_backjump_to_show():
    @propagator(rewind=False)
    def forgetful(*literals):
        seen, rising = set(), each_true(literals)
        while True:
            literal = yield rising
            if literal not in seen:
                seen.add(literal)
                yield imply(~literals[literal is literals[0]], because=[literal])

    report = check_propagator(forgetful, lambda a, b: not (a and b), [bool] * 2)
    assert report.fault == "missed violation"
    assert any(step.startswith("backjump") for step in report.steps)


def test_non_determinism_is_reported():
    chance = random.Random(0)

    @propagator
    def shuffled(*literals):
        for literal in chance.sample(literals, len(literals)):
            yield bound(literal)

    report = check_propagator(shuffled, lambda *values: True, [bool] * 4)
    assert report.fault == "broken contract"
    assert "must be deterministic" in report.detail


def test_a_variable_given_twice():
    def build(*xs):
        return at_most(1, xs)

    assert check_propagator(build, lambda *v: sum(v) <= 1, [bool] * 3)
    report = check_propagator(build, lambda *v: sum(v) <= 1, [bool] * 3, aliased=True)
    assert (report.fault, report.steps[0]) == ("missed violation", "arguments x1, x1, x2")


def test_a_factory_may_use_the_solver_and_helper_variables():
    @propagator
    def apart(helper, b):
        yield complete()
        yield lemma([~helper, ~b])

    def build(a, b, solver):
        helper = solver.new_bool()
        solver.add_clause([~a, helper])
        solver.new_bool()
        return [apart(helper, b)]

    assert check_propagator(build, lambda a, b: not (a and b), [bool] * 2)
    assert not check_propagator(build, lambda a, b: not a, [bool] * 2)


@pytest.mark.parametrize("domains", [3, [3], ["ab"], [[]], [range(1000)] * 3])
def test_bad_domains_are_refused(domains):
    with pytest.raises((TypeError, ValueError), match="domains"):
        check_propagator(lambda *xs: None, lambda *values: True, domains)
