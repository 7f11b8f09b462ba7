"""The propagator contract: each thing that a goal may yield, rewinding, cells and reasons."""

import io
import itertools

import dratify
import pytest

from engine import (
    Cell,
    Engine,
    Status,
    bound,
    call,
    complete,
    each_bound,
    each_true,
    fail,
    imply,
    lemma,
    propagator,
    spawn,
    true,
)
from engine.goals.runtime import tabling

pytestmark = pytest.mark.contract


@pytest.fixture
def solver():
    return Engine()


@propagator
def at_most(k, literals):
    chosen = set()
    rising = each_true(literals)
    while len(chosen) < k:
        chosen.add((yield rising))
    for literal in literals:
        if literal not in chosen:
            yield imply(~literal)


def listen(solver, wait, times=1):
    """Post a goal that yields one thing again and again. The list gets what it is given."""
    heard = []

    @propagator
    def listener():
        for _ in range(times):
            yield call(heard.append, (yield wait))

    solver.post(listener())
    solver.propagate()
    return heard


def reason_for(solver, literal):
    """The true literals from which one was concluded."""
    (binding,) = (binding for binding in solver.trail if binding.literal is literal)
    return {~other for other in binding.reason} - {~literal}


def count(solver):
    return sum(1 for _ in solver.solutions())


@pytest.mark.parametrize("strategy", ["chronological", "backjump", "cdcl"])
def test_at_most_one(solver, strategy):
    a, b, c = solver.new_bools(3)
    solver.add_clause([a, b])
    solver.post(at_most(1, [a, b, c]))
    found = [(s[a], s[b], s[c]) for s in solver.solutions(strategy=strategy)]
    assert sorted(found) == [(False, True, False), (True, False, False)]


# Conditions


def test_bound_gives_the_variable_whatever_its_value(solver):
    a, b, c = solver.new_bools(3)
    colour = solver.new_var(["red", "green", "blue"])
    booleans, finite = listen(solver, bound(a, b)), listen(solver, bound(colour))
    solver.decide(c)
    solver.decide(colour.ne("red"))
    assert booleans == finite == []
    solver.decide(~b)
    solver.decide(colour.ne("blue"))
    assert (booleans, finite, colour.value) == ([b], [colour], "green")


@pytest.mark.parametrize("condition", [bound, true])
def test_a_wait_that_is_over_goes_on_at_once(solver, condition):
    a, b = solver.new_bools(2)
    solver.add_clause([b])
    assert listen(solver, condition(a, b), 2) == [b, b]


def test_true_ignores_a_false_literal(solver):
    a, b = solver.new_bools(2)
    heard = listen(solver, true(a, ~b))
    solver.decide(~a)
    assert heard == []
    solver.decide(~b)
    assert heard == [~b]


def test_both_and_either(solver):
    a, b = solver.new_bools(2)
    both, either = listen(solver, true(a) & bound(b)), listen(solver, true(a) | bound(b))
    solver.decide(~b)
    assert (both, either) == ([], [b])
    solver.decide(a)
    assert (both, either) == ([(a, b)], [b])


def test_streams_give_each_member_once_in_trail_order_with_the_earlier_ones(solver):
    a, b, c, d, e = xs = solver.new_bools(5)
    solver.add_clauses([[d], [~e], [b]])
    rising, settling = listen(solver, each_true(xs), 9), listen(solver, each_bound(xs), 9)
    solver.decide(c)
    solver.decide(~a)
    assert (rising, settling) == ([d, b, c], [d, e, b, c, a])


def test_a_stream_gives_a_member_again_on_another_branch(solver):
    a, b = solver.new_bools(2)
    heard = listen(solver, each_true([a, b]), 9)
    solver.decide(a)
    solver.decide(b)
    solver.backjump(1)
    solver.decide(b)
    assert heard == [a, b, b]


def test_a_goal_is_woken_once_for_each_member(solver):
    @propagator
    def drain(literals):
        rising = each_true(literals)
        while True:
            yield rising

    xs = solver.new_bools(500)
    solver.post(drain(xs))
    stats = solver.solve(xs).stats
    assert (stats.wakeups, stats.replayed) == (501, 0)


@pytest.mark.parametrize("check", [False, True])
def test_complete_lets_each_round_of_a_for_loop_pass(check):
    @propagator
    def all_false(literals):
        for literal in literals:
            yield complete()
            if literal.value:
                yield fail(because=[literal])

    @propagator
    def not_false(literal):
        for _ in range(2):
            while True:
                yield complete()
                if not literal.value:
                    yield fail()

    @propagator
    def endless():
        for _ in itertools.count():
            yield complete()

    solver = Engine(check=check)
    *xs, y = solver.new_bools(4)
    solver.post(all_false(xs))
    solver.post(not_false(y))
    solver.post(endless())
    assert [solution.model for solution in solver.solutions()] == [[-1, -2, -3, 4]]


def test_complete_waits_for_every_variable(solver):
    a, b = solver.new_bools(2)
    n = solver.new_int(0, 1)
    heard = listen(solver, complete())
    solver.decide(a)
    solver.decide(b)
    assert heard == []
    solver.decide(n.ge(1))
    assert heard == [None]


def test_clauses_reach_their_fixpoint_before_a_goal_wakes(solver):
    @propagator
    def look(xs):
        yield true(xs[0])
        yield call(values.append, xs[-1].value)

    xs, values = solver.new_bools(20), []
    solver.add_clauses([~x, y] for x, y in itertools.pairwise(xs))
    solver.post(look(xs))
    solver.decide(xs[0])
    assert values == [True]


def test_a_costly_goal_wakes_last(solver):
    def note(a, name):
        yield true(a)
        yield call(order.append, name)

    a, order = solver.new_bool(), []
    solver.post(propagator(costly=True)(note)(a, "costly"))
    solver.post(propagator(note)(a, "first"))
    solver.post(propagator(note)(a, "second"))
    solver.decide(a)
    assert order == ["first", "second", "costly"]


# Conclusions


@propagator
def when(trigger, conclude):
    yield true(trigger)
    yield conclude()


def test_imply_binds_or_does_nothing_or_conflicts(solver):
    a, b = solver.new_bools(2)
    solver.post(when(a, lambda: imply(b)))
    assert solver.decide(a) is None and reason_for(solver, b) == {a}
    solver.backjump(0)
    solver.decide(b)
    assert solver.decide(a) is None and [x.literal for x in solver.trail] == [b, a]
    solver.backjump(0)
    solver.decide(~b)
    assert set(solver.decide(a).clause) == {~a, b}


def test_fail_is_a_conflict(solver):
    a, _ = solver.new_bools(2)
    solver.post(when(a, fail))
    assert list(solver.decide(a).clause) == [~a]
    assert count(solver) == 2


def test_a_lemma_outlives_its_branch(solver):
    a, b, c = solver.new_bools(3)
    solver.post(when(a, lambda: lemma([b, c])))
    solver.decide(a)
    solver.backjump(0)
    solver.decide(~b)
    assert (a.value, c.value) == (None, True)


def test_a_child_inherits_what_was_seen_and_goes_with_the_branch(solver):
    a, b, c = solver.new_bools(3)
    solver.post(when(a, lambda: spawn(when(b, lambda: imply(c, because=[b])))))
    solver.decide(a)
    solver.decide(b)
    assert reason_for(solver, c) == {a, b}
    solver.backjump(0)
    solver.decide(b)
    assert c.value is None


def test_a_call_gives_its_result_and_a_replay_does_not_repeat_it(solver):
    @propagator
    def pick(a, b, xs):
        yield true(a)
        chosen = yield call(next, tickets)
        yield bound(b)
        yield imply(xs[chosen])

    a, b, *xs = solver.new_bools(5)
    tickets = itertools.count()
    solver.post(pick(a, b, xs))
    solver.decide(a)
    solver.decide(b)
    solver.backjump(1)
    solver.decide(~b)
    assert [x.value for x in xs] == [True, None, None]
    assert solver.stats.replayed and next(tickets) == 1


def test_what_a_call_raises_is_raised_at_its_yield_in_a_replay_too(solver):
    @propagator
    def careful(a, b):
        try:
            yield call(int, "none")
        except ValueError:
            yield bound(a)
            yield imply(b)

    solver.post(careful(*solver.new_bools(2)))
    assert count(solver) == 2


def test_yield_from_composes_generators_and_goals(solver):
    def first_true(literals):
        return (yield true(*literals))

    @propagator
    def outer(a, b, rest):
        if (yield from first_true([a, b])) is not None:
            yield from at_most(1, rest)

    a, b, *rest = solver.new_bools(5)
    solver.post(outer(a, b, rest))
    assert count(solver) == 8 + 3 * 4


# Rewinding


def test_a_goal_is_rewound_at_its_next_wake_up_and_not_before(solver):
    @propagator
    def counted(literals):
        starts.append(None)  # a side effect, on purpose
        yield from at_most(2, literals)

    a, b, c, other = solver.new_bools(4)
    starts = []
    solver.post(counted([a, b, c]))
    solver.decide(a)
    solver.decide(b)
    solver.backjump(1)
    solver.decide(other)
    assert len(starts) == 1
    solver.decide(c)
    assert len(starts) == 2 and reason_for(solver, ~b) == {a, c}


def test_a_replay_reads_what_the_first_run_read(solver):
    @propagator
    def peek(a, b, c, out):
        yield true(a)
        early = b.value
        yield bound(c)
        yield imply(out if early is None else ~out)

    a, b, c, out = solver.new_bools(4)
    solver.post(peek(a, b, c, out))
    for literal in (a, b, c):
        solver.decide(literal)
    solver.backjump(2)
    solver.decide(~c)
    assert out.value is True


def test_a_kept_frame_keeps_its_locals_and_loses_its_cells(solver):
    @propagator(rewind=False)
    def tally(literals):
        ever, now, rising = 0, Cell(0), each_true(literals)
        while True:
            yield rising
            ever += 1
            now.value += 1
            yield call(tallies.append, (ever, now.value))

    a, b, c = xs = solver.new_bools(3)
    tallies = []
    solver.post(tally(xs))
    solver.decide(a)
    solver.decide(b)
    solver.backjump(1)
    solver.decide(c)
    assert tallies == [(1, 1), (2, 2), (3, 2)] and solver.stats.replayed == 0


def test_after_a_conflict_a_kept_frame_runs_on_to_its_wait_with_no_effect(solver):
    @propagator(rewind=False)
    def insist(a, b):
        rising = each_true([a])
        while True:
            yield rising
            yield fail(because=[a])
            yield imply(b, because=[a])
            yield call(values.append, b.value)

    a, b = solver.new_bools(2)
    values = []
    solver.post(insist(a, b))
    assert solver.decide(a) is not None and values == [None]


def queens(n):
    solver, lines = Engine(), {}
    for (row, column), x in zip(
        itertools.product(range(n), repeat=2), solver.new_bools(n * n), strict=True
    ):
        for line in (("-", row), ("|", column), ("/", row + column), ("\\", row - column)):
            lines.setdefault(line, []).append(x)
    solver.add_clauses(lines["-", row] for row in range(n))
    for line in lines.values():
        solver.post(at_most(1, line))
    return solver


def test_tabling_saves_replays_and_changes_no_step_of_the_search(monkeypatch):
    runs = []
    for warm_up in (0, 10**9):
        monkeypatch.setattr(tabling, "WARM_UP", warm_up)
        solver = queens(7)
        runs.append(([solution.model for solution in solver.solutions()], solver.stats))
    (models, tabled), (same_models, plain) = runs
    assert models == same_models and len(models) == 40
    assert (tabled.conflicts, tabled.propagations) == (plain.conflicts, plain.propagations)
    assert tabled.replayed < plain.replayed / 2


# Reasons


@pytest.mark.parametrize("style", ["automatic", "eager", "lazy"])
def test_a_reason_is_all_that_was_seen_unless_it_is_stated(solver, style):
    @propagator
    def rule(a, b, unbound, n, out):
        yield true(a)
        assert (b.value, unbound.value, n.min) == (False, None, 4)
        yield imply(out, {"automatic": None, "eager": [a], "lazy": lambda: [a]}[style])

    a, b, unbound, unread, out = solver.new_bools(5)
    n = solver.new_int(0, 9)
    solver.post(rule(a, b, unbound, n, out))
    for literal in (unread, ~b, n.ge(4), a):
        solver.decide(literal)
    assert reason_for(solver, out) == ({a, ~b, n.ge(4)} if style == "automatic" else {a})


def test_a_lazy_reason_is_not_called_unless_it_is_needed(solver):
    a, b = solver.new_bools(2)
    solver.post(when(a, lambda: imply(b, because=lambda: 1 / 0)))
    assert solver.solve([a])[b]


def test_a_lazy_reason_sees_locals_as_they_were(solver):
    @propagator
    def rule(a, b, out):
        chosen = [(yield true(a))]
        yield imply(out, because=lambda: chosen)
        chosen.append((yield true(b)))

    a, b, out = solver.new_bools(3)
    solver.post(rule(a, b, out))
    solver.decide(a)
    solver.decide(b)
    assert reason_for(solver, out) == {a}


@pytest.mark.parametrize("level", [0, 1])
def test_a_lazy_reason_sees_cells_as_they_were(solver, level):
    @propagator(rewind=False)
    def rule(a, b, out):
        latest, rising = Cell(), each_true([a, b])
        while True:
            latest.value = yield rising
            if latest.value is a:
                yield imply(out, because=lambda: [latest.value])

    a, b, out = solver.new_bools(3)
    solver.post(rule(a, b, out))
    for literal in (a, b):
        solver.decide(literal) if level else solver.add_clause([literal])
    assert reason_for(solver, out) == {a}


def test_goals_are_posted_between_solves_and_work_with_cores(solver):
    a, b, c, d = solver.new_bools(4)
    assert solver.solve([a, b, c, d])
    solver.post(at_most(1, [a, c]))
    assert sorted(solver.solve([a, b, c, d]).core) == [1, 3]
    goal = at_most(0, [a, b])
    solver.post(goal)
    assert count(solver) == 4
    solver.retract(goal)
    assert count(solver) == 12


# Finite domains


def test_a_finite_variable_in_results_and_projections(solver):
    shape, flag = solver.new_var([(1, 2), "dot", 3]), solver.new_bool()
    solver.add_clause([shape.ne("dot"), flag])
    assert count(solver) == 5
    assert {s[shape] for s in solver.solutions([shape])} == {(1, 2), "dot", 3}
    assert not solver.solve([shape.eq("missing")])


def test_a_finite_variable_is_linear_in_its_domain(solver):
    variable = solver.new_var(range(5000))
    assert sum(map(len, solver.clauses)) < 12 * 5000
    assert solver.solve([variable.eq(4321)])[variable] == 4321


# Proofs


@pytest.mark.parametrize(
    "conclude",
    [
        lambda a, b: imply(~b),
        lambda a, b: imply(~b, because=lambda: [a]),
        lambda a, b: imply(~a, because=[]),
        lambda a, b: fail(),
        lambda a, b: fail(because=[]),
        lambda a, b: lemma([~a, ~b]),
        lambda a, b: lemma([]),
    ],
)
@pytest.mark.parametrize("at_level_0", [False, True])
def test_a_proof_that_rests_on_a_goal_says_so_and_is_not_plain_drat(conclude, at_level_0):
    proof = io.StringIO()
    solver = Engine(proof=proof)
    a, b, _ = solver.new_bools(3)
    clauses = [[1], [2]] if at_level_0 else [[1, 3], [1, -3], [2, 3], [2, -3]]
    solver.add_clauses(clauses)
    solver.post(when(a, lambda: conclude(a, b)))
    assert solver.solve().status is Status.UNSAT
    lines = proof.getvalue().splitlines()
    trusted = [line[2:] for line in lines if line.startswith("t ")]
    assert trusted and any(line.startswith("c Not plain DRAT") for line in lines)

    def passes(extra, steps):
        given = [" ".join(map(str, [*clause, 0])) for clause in clauses] + extra
        formula = dratify.parse_dimacs("\n".join([f"p cnf 3 {len(given)}", *given]))
        try:
            return dratify.check_proof(formula, "\n".join(steps) + "\n").ok
        except ValueError:
            return False

    assert not passes([], lines)
    assert passes(trusted, [line for line in lines if not line.startswith("t ")])


def test_conclusions_that_are_kept_stay_as_they_were_made(solver):
    @propagator
    def all_follow(trigger, literals):
        yield true(trigger)
        conclusions = [imply(literal) for literal in literals]
        yield from conclusions

    trigger, *literals = solver.new_bools(5)
    solver.post(all_follow(trigger, [~literals[0], *literals[1:]]))
    found = [[s[x] for x in literals] for s in solver.solutions(assumptions=[trigger])]
    assert found == [[False, True, True, True]]
