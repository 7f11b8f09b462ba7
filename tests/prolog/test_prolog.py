"""Terms, control, answers, errors and depth in engine.prolog."""

import operator
import threading
from collections import namedtuple
from functools import reduce

import pytest

from engine import Engine, bound, imply, propagator
from engine.prolog import (
    InstantiationError,
    Term,
    UncaughtBallError,
    Var,
    all_of,
    any_of,
    append,
    between,
    block,
    call,
    catch,
    cons,
    copy_term,
    cut,
    dif,
    do,
    evaluate,
    fail,
    findall,
    first,
    forall,
    freeze,
    ground,
    holds,
    identical,
    if_then_else,
    member,
    nonvar,
    once,
    predicate,
    resolve,
    show,
    solve,
    throw,
    true,
    unify,
    var,
    variables,
    when,
)

X, Y, Z = variables("X Y Z")
DEEP = 5_000
Point = namedtuple("Point", "x y")


def values(term, *goals):
    return [answer[term] for answer in solve(*goals)]


def nested(wrap, core):
    return reduce(lambda term, _: wrap(term), range(DEEP), core)


@pytest.mark.parametrize(
    ("left", "right", "expected"),
    [
        (Term("f", X, 2), Term("f", 1, Y), "X = 1, Y = 2"),
        (X, Y, "Y = X"),
        ([X, X], [Y, 1], "X = 1, Y = 1"),
        (cons(X, Y), [1, 2, 3], "X = 1, Y = [2, 3]"),
        ([1], cons(X, Y), "X = 1, Y = []"),
        (X, cons(1, 2, Y), "X = cons(1, 2, Y)"),
        ((X, "a"), Point(0, Y), "X = 0, Y = 'a'"),
        (X, (Term("+", 1, 2),), "X = ('+'(1, 2),)"),
        (X, Term("f", X), "X = f(...)"),
        (X, cons(1, X), "X = cons(1, ...)"),
        (Var("_hidden"), 1, "true"),
        ({1: 2}, {1: 2}, "true"),
        (Term("f", 1), Term("g", 1), "None"),
        (Term("f", 1), Term("f", 1, 2), "None"),
        (Term("f"), "f", "None"),
        ([1, 2], (1, 2), "None"),
        ([], cons(X, Y), "None"),
        ([X, X], [1, 2], "None"),
        (1, 1.0, "None"),
        (1, True, "None"),
    ],
)
def test_unification(left, right, expected):
    assert repr(first(unify(left, right))) == expected


def test_cyclic_terms_unify_and_copy():
    loops = unify(X, cons(1, X)), unify(Y, cons(1, 1, Y))
    assert first(loops, identical(X, Y), copy_term(X, Z), unify(Z, Y), ground(Z))
    assert not first(loops, dif(X, Y))


def test_shared_subterms_are_visited_once():
    def tower(core):
        return reduce(lambda term, _: Term("f", term, term), range(200), core)

    assert first(unify(tower(X), tower(1)), copy_term(tower(X), Y))[Y] == tower(1)


def test_equal_terms_hash_alike():
    assert len({Term("f", [1, 2]), Term("f", cons(1, [2])), Term("f", [2, 1])}) == 2


def test_a_predicate_reads_bound_arguments_as_python_values():
    @predicate
    def inspect(number, items, pair):
        assert (type(number), list(items), len(items), items[1]) == (int, [1, 2], 2, 2)
        assert pair.x == 1
        assert repr(resolve(pair)) == "Point(x=1, y=[2])"
        return True

    assert first(unify(X, 1), unify(Y, [2]), inspect(X, cons(X, Y), Point(X, Y)))


def test_clauses_are_tried_in_order_and_only_on_demand():
    reached = []

    @predicate
    def digit(x, last=3):
        for n in range(last):
            reached.append(n)
            yield unify(x, n)
        return unify(x, "last")

    answers = solve(digit(X))
    assert reached == []
    assert (next(answers)[X], reached) == (0, [0])
    assert [answer[X] for answer in answers] == [1, 2, "last"]
    assert values(X, digit(last=1, x=X)) == [0, "last"]


def test_cut_commits_to_the_clause_and_no_further():
    @predicate
    def pick(x):
        yield member(x, [1, 2]), if_then_else(true, cut | fail)
        yield unify(x, 3)

    assert values((Y, X), member(Y, ["a", "b"]), pick(X)) == [("a", 1), ("b", 1)]


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        (if_then_else(member(Y, [1, 2]), member(X, [Y, 3]), unify(X, 4)), [1, 3]),
        (if_then_else(unify(X, 1) & fail, true, unify(X, 4)), [4]),
        (if_then_else(cut & fail, true, unify(X, 4)), [4]),
        (if_then_else(fail, true), []),
        (~~unify(X, 1) & var(X) & unify(X, 2), [2]),
        (member(X, [1, 2, 3]) & ~unify(X, 2), [1, 3]),
        (once(member(X, [1, 2])) | unify(X, 3), [1, 3]),
        (call(member(X, [1, 2]) & cut) | unify(X, 3), [1, 3]),
        (unify(Y, member(X, [1, 2])) & Y, [1, 2]),
        (False | (True & unify(X, 1)), [1]),
        (any_of([]) | all_of([]) & unify(X, 1), [1]),
        (findall([Y], between(1, 3, Y), X), [[[1], [2], [3]]]),
        (between(1, 3, X) & forall(member(Y, [2, 4]), holds(operator.le, X, Y)), [1, 2]),
        (member(X, [0, 1, 4]) & between(1, 3, X), [1]),
        (append(X, Y, [1, 2]), [[], [1], [1, 2]]),
        (append(cons(1, []), [2], X), [[1, 2]]),
        (member(2, cons(1, X)) & unify(X, [3, Y]) & cut, [[3, 2]]),
        (evaluate(X, operator.add, 1, 2), [3]),
        (catch(catch(throw("b"), "a", unify(X, 1)), "b", unify(X, 2)), [2]),
        (catch(member(X, [1, 2]) & (unify(X, 1) | throw("b")), "b", unify(X, 3)), [1, 3]),
        (catch(catch(throw("a"), Y, throw("b")), "b", unify(X, 2)), [2]),
    ],
    ids=repr,
)
def test_control(goal, expected):
    assert values(X, goal) == expected


def test_a_catch_that_has_exited_catches_nothing():
    with pytest.raises(UncaughtBallError, match=r"ball oops\(1\)") as caught:
        first(catch(member(X, [1, 2]), Y, true), throw(Term("oops", X)))
    assert caught.value.ball == Term("oops", 1)


def test_answers_are_snapshots():
    early, late = solve(unify(X, [Y]), true | unify(Y, 1))
    assert (repr(early), repr(late)) == ("X = [Y]", "X = [1], Y = 1")
    assert early[X][0] is early["Y"]


def test_queries_over_the_same_variables_interleave():
    ones = solve(dif(Y, 0), member(X, [1, 2]), member(Y, [0, X]))
    others = solve(member(X, [3, 4]), member(Y, [0]))
    pairs = [(a[X, Y], b[X, Y]) for a, b in zip(ones, others, strict=True)]
    assert pairs == [((1, 1), (3, 0)), ((2, 2), (4, 0))]


def test_a_variable_from_a_closure_is_answered_and_handed_back():
    answers = solve(predicate(lambda: member(X, [1, 2]))())
    assert next(answers)[X] == 1
    assert resolve(X) is X
    assert next(answers)[X] == 2


def test_a_query_inside_a_predicate_sees_the_outer_goals_and_leaves_them():
    @predicate
    def allowed(x, result):
        return unify(result, values(x, member(x, [1, 2, 3])))

    assert values((X, Y), dif(X, 2), allowed(X, Y), member(X, [2, 3])) == [(3, [1, 3])]


def test_a_propagator_can_run_a_query():
    @propagator
    def opposite(a, b):
        yield bound(a)
        other = Var()
        answer = first(dif(other, a.value), member(other, [True, False]))
        yield imply(b if answer[other] else ~b)

    solver = Engine()
    a, b = solver.new_bools(2)
    solver.post(opposite(a, b))
    assert {(each[a], each[b]) for each in solver.solutions()} == {(True, False), (False, True)}


def run_in_thread(function):
    outcome = []

    def target():
        try:
            outcome.append(function())
        except RuntimeError as error:
            outcome.append(error)

    thread = threading.Thread(target=target)
    thread.start()
    thread.join()
    return outcome[0]


def test_threads_are_independent_and_cannot_share_a_variable():
    own = Var()
    meanwhile = evaluate(Y, run_in_thread, lambda: values(own, member(own, [3, 4])))
    assert values((X, Y), member(X, [1, 2]), meanwhile) == [(1, [3, 4]), (2, [3, 4])]
    clash = first(unify(X, 1), evaluate(Y, run_in_thread, lambda: first(unify(X, 2))))[Y]
    assert "another thread is using the variable X" in str(clash)


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
def test_an_exception_passes_through_catch_and_leaves_variables_free(error):
    @predicate
    def broken():
        yield fail
        raise error

    with pytest.raises(error) as caught:
        first(freeze(Y, fail), unify(X, 1), catch(broken(), Z, true))
    assert caught.traceback[-1].name == "broken"
    assert first(unify([X, Y], [2, 2]))


def test_a_stray_stop_iteration_does_not_read_as_failure():
    with pytest.raises(RuntimeError):
        first(do(next, iter([])))


def undecorated():
    yield true


@pytest.mark.parametrize(
    ("mistake", "error", "message"),
    [
        (lambda: bool(unify(X, 1)), TypeError, r"unify\(X, 1\) has no truth value.*a & b"),
        (lambda: true and fail, TypeError, "no truth value"),
        (lambda: bool(X), TypeError, "variable X has no truth value"),
        (lambda: bool(solve(fail)), TypeError, r"first\(goal\)"),
        (lambda: Var(3), TypeError, "takes a name"),
        (lambda: Term(X), TypeError, "is a string"),
        (lambda: cons(1), TypeError, "then the tail"),
        (lambda: list(cons(1, X)), InstantiationError, "tail"),
        (lambda: true & 3, TypeError, "3 is not a goal"),
        (lambda: solve(undecorated()), TypeError, "put @predicate"),
        (lambda: freeze(X, print), TypeError, r"do\(function"),
        (lambda: do(None), TypeError, "None is not a function"),
        (lambda: first(do(unify, X, 1)), TypeError, "would drop the goal"),
        (lambda: first(holds(unify, 1, 1)), TypeError, "no truth value"),
        (lambda: member(X), TypeError, r"member\(\): missing"),
        (lambda: first(member(X, "ab")), TypeError, "takes a list"),
        (lambda: first(between(1, 2.5, X)), TypeError, "takes integers"),
        (lambda: first(between(1, Y, X)), InstantiationError, "both bounds"),
        (lambda: when(nonvar(X) | var(Y), true), TypeError, r"cannot wait for var\(Y\)"),
        (lambda: block(undecorated), TypeError, "declarations"),
        (lambda: block("-", "-")(lambda a, b: true), ValueError, "takes 2"),
        (lambda: block("?")(lambda a: true), ValueError, "at least one -"),
        (lambda: block("-x")(lambda a, b: true), ValueError, "- or ?"),
        (lambda: predicate(lambda *, a: true), TypeError, "keyword-only"),
        (lambda: first(predicate(lambda: None)()), TypeError, "returned, None is not a goal"),
        (lambda: first(X), InstantiationError, "X is run as a goal"),
        (lambda: first(throw(X)), InstantiationError, "X is thrown"),
        (lambda: first(holds(operator.ne, [X], 1)), InstantiationError, "X is unbound"),
        (lambda: first(true)[X], KeyError, "X is not a variable of the query"),
        (lambda: first(unify(X, Var("X")))["X"], KeyError, "2 variables named"),
        (lambda: list(first(true)), TypeError, "not a sequence"),
    ],
)
def test_mistakes_are_named(mistake, error, message):
    with pytest.raises(error, match=message):
        mistake()


def test_a_bad_clause_is_reported_at_its_line():
    def wrong():
        yield fail
        yield true, "oops"

    line = wrong.__code__.co_firstlineno + 2
    with pytest.raises(TypeError, match=rf"test_prolog.py:{line}: .*'oops' is not a goal"):
        first(predicate(wrong)())


def test_goals_print_as_they_are_written():
    goal = catch(~member(X, [1]) | unify(X, Y) & cut, Z, fail)
    assert repr(goal) == "catch((~member(X, [1]) | (unify(X, Y) & cut)), Z, fail)"


class TestDepth:
    @pytest.mark.parametrize("choices", [False, True])
    def test_endless_recursion_is_stopped(self, choices):
        @predicate
        def endless():
            return endless() | true if choices else endless() & true

        with pytest.raises(MemoryError, match="limit of 1,000 pending goals"):
            first(unify(X, 1), endless(), stack_limit=1000)
        assert resolve(X) is X
        assert first(forall(between(1, 10_000, X), true), stack_limit=1000)

    @pytest.mark.parametrize(
        "wrap",
        [lambda t: Term("s", t), lambda t: [t], lambda t: (t, 0), lambda t: cons(0, t)],
        ids=["term", "list", "tuple", "cons"],
    )
    def test_terms(self, wrap):
        hollow, full = nested(wrap, X), nested(wrap, 1)
        goals = copy_term(hollow, Y), dif(Y, full), unify(hollow, full), catch(throw(full), Z, true)
        answer = first(goals)
        assert answer[X] == 1
        assert Term("t", answer[Z]) in {Term("t", full)}
        assert show(answer[Z]) == show(full)
        assert len(repr(answer)) > 4 * DEEP

    def test_recursion_with_a_choice_point_and_a_catch_at_each_level(self):
        @predicate
        def descend(n):
            yield catch(descend(n - 1), "other", fail) if n else throw("bottom")
            yield fail

        assert first(catch(descend(DEEP), X, true))[X] == "bottom"

    def test_long_lists(self):
        items = list(range(DEEP))
        assert first(append(items, ["end"], X), member("end", X))[X] == [*items, "end"]

    def test_a_chain_of_100_000_wake_ups(self):
        chain = variables(100_000)
        links = [freeze(a, unify(b, a)) for a, b in zip(chain, [*chain[1:], X], strict=True)]
        assert first(links, unify(chain[0], "go"))[X] == "go"

    def test_many_goals_on_many_aliased_variables(self):
        woken, xs = [], variables(DEEP)
        waiting = [freeze(x, do(woken.append, n)) for n, x in enumerate(xs)]
        assert first(waiting, [unify(X, x) for x in xs], unify(X, 0))
        assert woken == list(range(DEEP))

    def test_dif_and_ground_on_a_list_that_is_bound_item_by_item(self):
        xs = variables(DEEP)
        zeros = [unify(x, 0) for x in xs[1:]]
        goals = dif(xs, [0] * DEEP), when(ground(xs), unify(Y, xs[0])), zeros
        assert values(Y, goals, member(xs[0], [0, 1])) == [1]

    def test_goals_and_conditions(self):
        assert first(nested(lambda goal: ~~goal & true, true))
        assert first(nested(lambda goal: (true, goal), true))
        condition = nested(lambda each: each | nonvar(Y), nonvar(X))
        assert values(Z, when(condition, unify(Z, 1)), unify(X, 0)) == [1]
