"""Python code sees a term the same way however it was made, and its mistakes are not silent."""

import copy
import operator
import pickle
import runpy
import tracemalloc
from collections import namedtuple

import numpy
import pytest
from support import run_python

from engine import Engine, prolog
from engine.prolog import (
    Term,
    Var,
    append,
    block,
    cons,
    cut,
    dif,
    do,
    evaluate,
    fail,
    findall,
    first,
    freeze,
    ground,
    holds,
    member,
    nonvar,
    once,
    predicate,
    solve,
    true,
    unify,
    var,
    variables,
)

pytestmark = [pytest.mark.contract, pytest.mark.filterwarnings("error")]

X, Y, Z = variables("X Y Z")
Pair = namedtuple("Pair", "left right")


class Tagged(Term):
    pass


def values(term, *goals):
    return [answer[term] for answer in solve(*goals)]


def anatomy(term):
    """All that Python can tell about a term."""
    match term:
        case Term(name, args):
            return type(term), name, anatomy(args)
        case [*items]:
            return type(term), len(term), [anatomy(item) for item in items]
    return type(term), term


LONG = list(range(40))
WAYS = {  # to bind X to LONG
    "written": unify(X, LONG),
    "append": append(LONG[:3], LONG[3:], X),
    "cons": unify(X, cons(*LONG, [])),
    "tail": unify(cons(Y, X), [-1, *LONG]),
    "later": unify(X, cons(0, Y)) & unify(Y, [Z, *LONG[2:]]) & unify(Z, 1),
    "findall": findall(Y, member(Y, LONG), X),
}
PLACES = {
    "alone": lambda x: x,
    "list": lambda x: [0, [x, x]],
    "tuple": lambda x: (Pair(x, 1),),
    "term": lambda x: Term("f", [Tagged("g", x)]),
    "goal": lambda x: var(x),
}


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("way", WAYS)
def test_a_term_looks_the_same_however_it_was_made(way, place):
    term, seen = PLACES[place](X), []

    def look(term):
        seen.append(anatomy(term))
        return True

    def clauses(term):
        yield look(term)

    lookers = [predicate(look), predicate(clauses), block("-")(look), block("-")(predicate(look))]
    goals = [looker(term) for looker in lookers]
    goals += do(look, term), holds(look, term), evaluate(True, look, term)
    look(first(WAYS[way], goals)[term])
    assert seen == [anatomy(PLACES[place](LONG))] * 8


def test_what_a_predicate_sees_follows_backtracking():
    table, term, seen = [[X], (1, 2)], Term("f", [X]), []
    look = predicate(lambda table, term: seen.append((table[0][0], term.args[0][0])) is None)
    assert len(list(solve(look(table, term), member(X, [1, 2]), look(table, term)))) == 2
    assert seen[0][0] is seen[0][1] is X
    assert seen[1:] == [(1, 1), (2, 2)]


def test_an_argument_with_nothing_to_replace_is_not_copied():
    table = [[1, 2], (Term("f", X), Y)]
    assert first(unify(X, 1), predicate(lambda given: given is table)(table))


def test_a_predicate_can_be_given_a_cyclic_term():
    look = predicate(lambda ring, nest: ring.args[0] == nest[0] == nest[1][0] == 1)
    assert first(unify(X, cons(1, X)), unify(Y, [1, Y]), look(X, Y))


def test_matching_a_list_with_an_unbound_tail_warns():
    @predicate
    def starts(items):
        match items:
            case [_, *_]:
                return true
        return fail

    with pytest.warns(RuntimeWarning, match="starts is given a list with an unbound tail"):
        first(append([1], Y, X), starts(X))


RECURSION = """
@predicate
def copied(items, result):
    if not isinstance(items, Var) and items == []:
        yield unify(result, [])
    head, tail, rest = variables(3)
    yield unify((items, result), (cons(head, tail), cons(head, rest))), copied(tail, rest)
"""


def test_a_recursion_that_hands_a_list_on_does_not_copy_it_at_each_step(tmp_path):
    (path := tmp_path / "user.py").write_text(RECURSION)
    copied, items = runpy.run_path(str(path), globals())["copied"], [0] * 4000
    tracemalloc.start()
    try:
        assert first(copied(items, X))[X] == items
        assert tracemalloc.get_traced_memory()[1] < 30_000_000  # the copies would take 64 MB
    finally:
        tracemalloc.stop()


def test_a_file_that_was_edited_since_it_ran_changes_no_answer(tmp_path):
    (path := tmp_path / "user.py").write_text("def p(x):\n    return isinstance(x, list)")
    function = runpy.run_path(str(path))["p"]
    path.write_text("def p(x):\n    return True")
    assert first(predicate(function)(cons(1, [])))


def of_the_solver():
    solver = Engine()
    p, q = solver.new_bools(2)
    return [p, solver.new_var(["a", "b"]), p & q, (n := solver.new_int(0, 3)), n + 1, n <= 1]


USES = [
    lambda v: member(v, ["a", 1, True]),
    lambda v: unify(Term("f", [1]), Term("f", v)),
    lambda v: dif(v, 1),
    lambda v: var(v),
    lambda v: nonvar(v),
    lambda v: ground([v]),
    lambda v: freeze(v, true),
    lambda v: block("-")(lambda _: true)(v),
    lambda v: holds(operator.is_, v, 1),
]


@pytest.mark.parametrize("use", USES)
def test_a_solver_variable_does_not_pass_for_a_constant(use):
    for thing in of_the_solver():
        for goal in use(thing), predicate(lambda thing=thing: use(thing))(), hidden(use, thing):
            with pytest.raises((RuntimeWarning, TypeError), match="belongs to an Engine"):
                first(goal)


def hidden(use, thing):
    return predicate(lambda: use(thing))()


def test_solver_variables_can_still_be_carried_about():
    literals = Engine().new_bools(3)
    with pytest.warns(RuntimeWarning) as caught:
        chosen = values(X, member(X, literals), dif(X, literals[1]))
    assert list(map(id, chosen)) == list(map(id, literals[::2]))
    assert {warning.filename for warning in caught} == {__file__}


@pytest.mark.parametrize(
    ("left", "right", "same"),
    [
        (numpy.True_, True, True),
        (numpy.True_, 1, False),
        (numpy.int64(1), 1, True),
        (numpy.float32(1), 1.0, True),
        (numpy.float32(1), 1, False),
        (numpy.arange(3), numpy.arange(3), True),
        (numpy.arange(3), numpy.arange(2), False),
        (numpy.ones(1, int), 1, False),
        (numpy.arange(3), "a", False),
    ],
)
def test_numpy_constants(left, right, same):
    assert bool(first(unify(left, right))) == bool(first(unify(right, left))) == same


def stop(*args):
    return next(iter([]))


class Stops:
    __eq__ = __bool__ = stop


@predicate
def stops_later():
    yield fail
    stop()


@pytest.mark.parametrize(
    "goal",
    [
        do(stop),
        holds(stop),
        holds(Stops),
        evaluate(Y, stop),
        predicate(stop)(),
        stops_later(),
        unify(Stops(), Stops()),
        findall(Y, do(stop), Z),
        ~do(stop),
    ],
)
def test_a_query_that_an_exception_ended_never_looks_complete(goal):
    answers = solve(true | goal | true)
    next(answers)
    with pytest.raises(RuntimeError, match="StopIteration"):
        next(answers)
    with pytest.warns(RuntimeWarning, match="may have had more answers"):
        assert list(answers) == []


def user_predicate(statement, path=None):
    """With no path it has no source, as at an interactive prompt."""
    lines = ["def make(mine):", " @predicate", " def p(x):", "  yield fail", f"  {statement}"]
    text, scope = "\n".join([*lines, " return p"]), {**globals(), "prolog": prolog}
    if path:
        path.write_text(text)
    exec(compile(text, str(path or "user.py"), "exec"), scope)
    return scope["make"](once)


DROPPED = "user.py:5: p builds the goal .* and drops it"
PLAINLY = ["unify(x, 1)", "p(x), true", "member(x, [1]) & true", "prolog.dif(*[x, 1])", "mine(x)"]
SUBTLY = ["~var(x)", "[dif(x, n) for n in (1, 2)]", "x is None or var(x)", "0, var(x)"]


@pytest.mark.parametrize("statement", [*PLAINLY, "cut"])
def test_a_forgotten_yield_is_refused(statement, tmp_path):
    with pytest.raises(TypeError, match=DROPPED):
        first(user_predicate(statement, tmp_path / "user.py")(X))


@pytest.mark.parametrize("statement", SUBTLY)
def test_a_goal_dropped_inside_an_expression_warns(statement, tmp_path):
    with pytest.warns(RuntimeWarning, match="p builds the goal"):
        first(user_predicate(statement, tmp_path / "user.py")(X))


@pytest.mark.parametrize("statement", [*PLAINLY, "~var(x)"])
def test_a_forgotten_yield_warns_where_there_is_no_source(statement):
    with pytest.warns(RuntimeWarning, match="p builds the goal") as caught:
        first(user_predicate(statement)(X))
    assert [(each.filename, each.lineno) for each in caught] == [("user.py", 5)]


@pytest.mark.parametrize(
    "statement",
    ["spare = {0: var(x)}", "first(var(x))", "yield ~(once(var(x)) & true), unify(Y, [var(x)])"],
)
def test_goals_that_are_kept_or_run_do_not_warn_where_there_is_no_source(statement):
    assert first(user_predicate(statement)(X)) is None


def test_a_command_line_program_has_a_source():
    program = "from engine.prolog import *\n@predicate\ndef p():\n cut\n yield true\nfirst(p())"
    assert "TypeError: <string>:4: p builds the goal cut" in run_python("-c", program).stderr


def test_other_statements_are_left_alone():
    log = []

    @predicate
    def p(x, cut=log.append):
        cut(unify(x, 2))
        first(member(x, [3]))
        unify(x, 4).args.count(4)
        spare = unify(x, 5)
        yield unify(x, 1)
        yield spare

    assert values(X, p(X), cut | fail) == [1] and values(X, p(X)) == [1, 5] and len(log) == 2


def generator_function():
    yield fail


@pytest.mark.parametrize("run", [do, holds])
@pytest.mark.parametrize("function", [generator_function, lambda: (fail, fail), lambda: [fail]])
def test_clauses_given_to_do_or_holds_warn(run, function):
    with pytest.warns(RuntimeWarning, match="does not run the g"):
        first(run(function))


def test_a_closure_over_a_loop_variable_warns():
    tests = [holds(lambda v: v != banned, X) for banned in (0, 1)]  # noqa: B023
    calls = []
    for banned in 0, 1:

        @predicate
        def avoids(v):
            return v != banned  # noqa: B023

        calls.append(avoids(X))
    for goals in tests, calls:
        with pytest.warns(RuntimeWarning, match="reads banned, which the loop around it"):
            first(member(X, [0, 1, 2]), goals)


def test_closures_that_run_in_their_own_round_or_share_a_name_on_purpose_do_not_warn():
    @predicate
    def above(x):
        for low in 0, 1:
            yield member(x, [1, 2]), holds(lambda v: v > low, x)  # noqa: B023

    assert values(X, above(X)) == [1, 2, 2]

    def improve(cost):
        nonlocal best
        best = cost

    for _ in range(2):
        best = 9
        better = holds(lambda cost: cost < best, X)  # noqa: B023
        assert values(X, member(X, [5, 7, 3]), better, do(improve, X)) == [5, 3]


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda answer: pickle.loads(pickle.dumps(answer))]
)
def test_an_answer_can_be_copied_and_pickled(clone):
    answer = first(append([1], [Tagged("f", Y)], X), dif(Y, 0), unify(Z, Term("ring", Z)))
    twin = clone(answer)
    assert repr(twin) == repr(answer)
    assert twin["X"][1].args[0] is twin["Y"]
    assert values(twin["Y"], twin.residual, member(twin["Y"], [0, 1])) == [1]


def test_copies_share_no_hidden_state():
    answer = first(unify(X, [1]))
    copy.deepcopy(answer)[X].append(2)
    assert answer[X] == copy.deepcopy(answer)[X] == [1]
    assert copy.copy(X) is X
    assert first(unify(X, 1), unify(copy.deepcopy(X), 2), var(Var()))
    with pytest.warns(RuntimeWarning, match="itertools.tee"):
        copy.copy(solve(true))
