"""Suspending and waking. The expected values are those of SWI-Prolog unless a test says not."""

import pytest

from engine.prolog import (
    Term,
    Var,
    block,
    catch,
    copy_term,
    cut,
    decided,
    dif,
    do,
    fail,
    findall,
    first,
    freeze,
    ground,
    member,
    nonvar,
    predicate,
    solve,
    throw,
    true,
    unify,
    var,
    variables,
    when,
)

X, Y, Z = variables("X Y Z")


class Log(list):
    def __call__(self, entry):
        return do(self.append, entry)


@pytest.fixture
def log():
    return Log()


@block("-, -, ?")
def either(x, y, goal):
    return goal


@block("-, ?, ?", "?, -, ?")
def both(x, y, goal):
    return goal


@block("-??")
@block("?-?")
@predicate
def stacked(x, y, goal):
    yield goal


WAITERS = {
    "freeze": freeze,
    "when": lambda x, goal: when(nonvar(x), goal),
    "block": lambda x, goal: either(x, Var(), goal),
}
every_waiter = pytest.mark.parametrize("delay", WAITERS.values(), ids=WAITERS)


@pytest.mark.parametrize(("one", "other"), [(X, Y), (Y, X)])
@pytest.mark.parametrize(
    ("blocked", "order"),
    [(either, ["woke", "half"]), (both, ["half", "woke"]), (stacked, ["half", "woke"])],
)
def test_block_waits_for_either_or_both(log, blocked, order, one, other):
    assert first(blocked(X, Y, log("woke")), unify(one, 1), log("half"), unify(other, 1))
    assert log == order


@every_waiter
def test_a_bound_variable_does_not_delay(log, delay):
    assert first(unify(X, Term("f", Y)), delay(X, log(1)), log(2)).residual == []
    assert log == [1, 2]


@every_waiter
def test_waking_is_depth_first(log, delay):
    outer = log("start"), unify(Y, 1), log("end")
    first(delay(X, outer), delay(X, log("next")), delay(Y, log("inner")), unify(X, 1), log("on"))
    assert log == ["start", "inner", "end", "next", "on"]


@every_waiter
def test_first_posted_is_first_woken_after_backtracking_too(log, delay):
    list(solve([delay(X, log(n)) for n in range(3)], member(X, [1, 2])))
    assert log == [0, 1, 2, 0, 1, 2]


def test_one_unification_binds_all_before_it_wakes_any(log):
    first(freeze(X, log(("x", X, Y))), freeze(Y, log(("y", X, Y))), unify([Y, X], [1, 2]))
    assert log == [("y", 2, 1), ("x", 2, 1)]


def test_aliasing_wakes_dif_and_decided(log):
    assert not first(dif(X, Y), unify(X, Y))
    assert not first(dif(X, Y), unify(X, Z), unify(Z, Y))
    assert first(when(decided(X, Y), log(1)), unify(X, Y)).residual == []
    assert log == [1]


@pytest.mark.parametrize(("kind", "order"), [("freeze", "132"), ("when", "213"), ("block", "213")])
def test_aliasing_wakes_nothing_else_and_each_later_runs_once(log, kind, order):
    delay = WAITERS[kind]
    first(delay(X, log(1)), delay(Y, log(2)), delay(X, log(3)), unify(X, Y), log("="), unify(Y, 0))
    assert "".join(map(str, log)) == "=" + order


def test_a_block_on_two_aliased_variables_runs_once(log):
    first(either(X, Y, log(1)), unify(X, Y), log("="), unify(X, 0))
    assert log == ["=", 1]


@pytest.mark.parametrize("binding", [unify([X, Y], [1, 2]), unify(Y, 1) & unify(X, 2)])
def test_when_over_a_disjunction_fires_once(log, binding):
    assert first(when(nonvar(X) | ground(Y), log(1)), binding).residual == []
    assert log == [1]


def test_ground_waits_for_variables_that_bindings_bring(log):
    first(when(ground([X]), log("woke")), unify(X, [Y]), log("not yet"), unify(Y, 1))
    assert log == ["not yet", "woke"]


@every_waiter
def test_backtracking_past_a_wake_up_suspends_again(log, delay):
    answers = solve(delay(X, log(X)), unify(X, 1) | true | unify(X, 2))
    assert [len(answer.residual) for answer in answers] == [0, 1, 0]
    assert log == [1, 2]


@every_waiter
def test_backtracking_past_the_suspension_removes_it(log, delay):
    assert first(delay(X, log(1)) & fail | true).residual == []
    assert first(delay(X, log(1)) & fail | true, unify(X, 1))
    assert log == []


def test_suspended_goals_are_listed_and_listing_changes_nothing(log):
    goals = freeze(X, log(X)), dif(X, Y), when(ground(Y), true), either(X, Y, true)
    answers = solve(goals, true | unify([X, Y], [1, 1]) | unify([X, Y], [2, 3]))
    waiting = next(answers)
    listed = "[freeze(X, do(append, X)), dif(X, Y), when(ground(Y), true), either(X, Y, true)]"
    assert (repr(waiting.residual), log) == (listed, [])
    assert [repr(answer) for answer in answers] == ["X = 2, Y = 3"]
    assert (repr(waiting.residual), log) == (listed, [1, 2])


def test_goals_that_the_query_cannot_reach_are_listed():
    hidden = predicate(lambda: freeze(Var(), fail))
    assert len(first(hidden()).residual) == 1


def test_residual_goals_can_be_run_again():
    answer = first(dif(X, 1))
    again = solve(answer.residual, member(answer[X], [1, 2]))
    assert [each["X"] for each in again] == [2]


def test_a_dif_that_can_no_longer_fail_is_not_listed():
    assert first(dif([X, Y], [1, 2]), unify(X, Y)).residual == []


def test_dif_sees_bindings_whose_own_wake_up_is_still_to_come(log):
    assert not first(freeze(X, (unify(Y, 2), log(1))), dif([X, Y], [1, 2]), unify(X, 1))
    assert log == []


@every_waiter
def test_the_catch_around_the_binding_gets_a_woken_goals_ball(log, delay):
    posting = catch(delay(X, throw(Term("ball", X, Y))), Var(), log("posting"))
    answer = first(posting, catch(unify(Y, 2) & unify(X, 1), Z, log("binding")))
    assert log == ["binding"]
    assert answer[Z] == Term("ball", 1, 2)
    assert isinstance(answer[X], Var)
    assert isinstance(answer[Y], Var)
    assert len(answer.residual) == 1


@every_waiter
def test_a_woken_goal_leaves_choices_and_its_cut_is_local(delay):
    answers = solve(member(Z, [1, 2]), delay(X, member(Y, ["a", "b"])), unify(X, 0))
    assert [each[Z, Y] for each in answers] == [(1, "a"), (1, "b"), (2, "a"), (2, "b")]
    answers = solve(delay(X, member(Y, ["a", "b"]) & cut), member(X, [1, 2]))
    assert [each[X, Y] for each in answers] == [(1, "a"), (2, "a")]


@pytest.mark.parametrize(
    "copy", [copy_term(X, Y), findall(X, true, [Y]), catch(throw([X]), [Y], true)]
)
def test_copies_carry_their_goals(copy):
    answers = solve(dif(X, 1), copy, member(Y, [1, 2]), var(X))
    assert [(answer[Y], len(answer.residual)) for answer in answers] == [(2, 1)]


class TestDeliberateDifferences:
    def test_the_catcher_is_matched_after_bindings_are_undone(self):
        assert first(catch(unify(X, 2) & throw([1]), [X], true))[X] == 1

    def test_the_catcher_wakes_goals_before_the_recovery(self, log):
        first(freeze(X, log("woke")), catch(throw([1]), [X], log("recovery")))
        assert log == ["woke", "recovery"]

    def test_freeze_never_fires_on_an_unbound_variable(self):
        assert len(first(when(decided(X, Y), true), freeze(Y, fail), unify(X, Y)).residual) == 1

    def test_an_outer_findall_keeps_every_solution(self):
        inner = freeze(X, member(Y, [1, 2, 3])), findall(0, fail, X)
        assert first(findall(Y, inner, Z))[Z] == [1, 2, 3]
