"""Rounds, last calls, trailed containers and suggestions: reasons and undo that nobody wrote."""

import copy
import itertools
from random import Random

import pytest

from engine import (
    Cell,
    Engine,
    PropagatorError,
    PropagatorWarning,
    TrailedDict,
    TrailedList,
    TrailedSet,
    any_change,
    bound,
    complete,
    each_bound,
    each_change,
    each_true,
    fail,
    imply,
    propagator,
    spawn,
    suggest,
    true,
)

pytestmark = [pytest.mark.contract, pytest.mark.filterwarnings("error")]
STRATEGIES = ["chronological", "backjump", "cdcl"]

# Each of these allows the rows of a table. They differ in where they keep what they know.


def fitting(rows, known):
    return [row for row in rows if all(row[i] == value for i, value in known)]


def literal(x, value):
    return x.eq(value) if hasattr(x, "eq") else x if value else ~x


def prune(xs, domains, rows, because=None):
    if not rows:
        yield fail(because)
    for i, x in enumerate(xs):
        for value in domains[i] if rows else ():
            if all(row[i] != value for row in rows):
                yield imply(~literal(x, value), because)


def places(xs, x):
    return [i for i, other in enumerate(xs) if other is x]


@propagator(rewind=False)
def by_reading(xs, domains, rows):
    changes = any_change(xs)
    while True:
        yield changes
        known = [(i, x.value) for i, x in enumerate(xs) if x.value is not None]
        yield from prune(xs, domains, fitting(rows, known))


@propagator(rewind=False)
def by_one_cell(xs, domains, rows):
    left, fixed = Cell(rows), each_bound(xs)
    while True:
        x = yield fixed
        left.value = fitting(left.value, [(i, x.value) for i in places(xs, x)])
        yield from prune(xs, domains, left.value)


@propagator(rewind=False)
def by_a_cell_each(xs, domains, rows):
    cells, changes = [Cell() for _ in xs], each_change(xs)
    while True:
        x = yield changes
        for i in places(xs, x):
            cells[i].value = x.value
        known = [(i, cell.value) for i, cell in enumerate(cells) if cell.value is not None]
        yield from prune(xs, domains, fitting(rows, known))


@propagator(rewind=False)
def by_a_container(xs, domains, rows, kind):
    known, fixed = kind(), each_bound(xs)
    while True:
        x = yield fixed
        for i in places(xs, x):
            if kind is TrailedDict:
                known[i] = x.value
            else:
                (known.add if kind is TrailedSet else known.append)((i, x.value))
        pairs = list(known.items() if kind is TrailedDict else known)
        yield from prune(xs, domains, fitting(rows, pairs))


@propagator
def by_last_calls(xs, domains, rows, fixed=None):
    fixed = each_bound(xs) if fixed is None else fixed
    x = yield fixed
    rows = fitting(rows, [(i, x.value) for i in places(xs, x)])
    yield from prune(xs, domains, rows)
    return by_last_calls(xs, domains, rows, fixed)


@propagator
def by_peeling(xs, domains, rows, then):
    """A lazy reason leaves out all that came before the last call."""
    if not xs:
        return None
    yield bound(xs[0])
    cause = literal(xs[0], xs[0].value)
    rows = [row[1:] for row in rows if row[0] == xs[0].value]
    yield from prune(xs[1:], domains[1:], rows, lambda: [cause])
    return (
        by_peeling(xs[1:], domains[1:], rows, then)
        if len(xs) % 2
        else then(xs[1:], domains[1:], rows)
    )


@propagator
def in_place(xs, domains, rows):
    yield from by_last_calls(xs, domains, rows)


@propagator(rewind=False)
def by_a_child(xs, domains, rows):
    fixed = each_bound(xs[:1])
    while True:
        x = yield fixed
        yield suggest(literal(xs[-1], domains[-1][0]))
        yield spawn(by_reading(xs, domains, fitting(rows, [(0, x.value)])))


FORMS = [
    by_reading,
    by_one_cell,
    by_a_cell_each,
    *[lambda *a, k=kind: by_a_container(*a, k) for kind in (TrailedList, TrailedDict, TrailedSet)],
    by_last_calls,
    *[lambda *a, f=then: by_peeling(*a, f) for then in (by_last_calls, by_one_cell)],
    in_place,
    by_a_child,
]


def agrees(seed, strategy, forms=FORMS, check=False):
    rng, solver = Random(seed), Engine(seed=seed % 3, check=check)
    kinds = [
        (solver.new_bool, (False, True)),
        (lambda: solver.new_var("abc"), tuple("abc")),
        (lambda: solver.new_int(0, 2), (0, 1, 2)),
    ]
    made = [(make(), domain) for make, domain in rng.choices(kinds, k=rng.randint(3, 5))]
    xs, domains = zip(*made, strict=True)
    wanted = set(itertools.product(*domains))
    for _ in range(rng.randint(1, 4)):
        scope = rng.choices(range(len(xs)), k=rng.randint(2, 4))
        own = [domains[i] for i in scope]
        rows = tuple(row for row in itertools.product(*own) if rng.random() < 0.7)
        wanted = {values for values in wanted if tuple(values[i] for i in scope) in rows}
        solver.post(rng.choice(forms)([xs[i] for i in scope], own, rows))
    found = [tuple(solution[x] for x in xs) for solution in solver.solutions(strategy=strategy)]
    return len(found) == len(wanted) and set(found) == wanted


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("batch", range(4))
def test_random_models_match_brute_force(strategy, batch):
    assert [seed for seed in range(batch, 1000, 4) if not agrees(seed, strategy)] == []


def test_right_models_pass_the_checker():
    assert all(agrees(seed, "cdcl", check=True) for seed in range(25))


@propagator(rewind=False)
def without_evidence(xs, domains, rows):
    """As `by_one_cell`, but it gets at the cell's value with none of the evidence behind that."""
    left, fixed, stash = Cell(0), each_bound(xs), {0: rows}
    while True:
        x = yield fixed
        depth = int(repr(left)[5:-1])  # which is no read of the cell
        stash[depth + 1] = fitting(stash[depth], [(i, x.value) for i in places(xs, x)])
        left.value = depth + 1
        yield from prune(xs, domains, stash[depth + 1])


def test_the_models_would_show_a_cell_that_lost_its_evidence():
    assert all(agrees(seed, "chronological", [without_evidence]) for seed in range(30))
    assert not all(agrees(seed, "cdcl", [without_evidence]) for seed in range(30))


def test_the_checker_finds_knowledge_in_a_plain_local():
    @propagator(rewind=False)
    def at_most_one(xs):
        seen, rising = 0, each_true(xs)
        while True:
            yield rising
            seen += 1
            if seen > 1:
                yield fail()

    solver = Engine(check=True)
    solver.post(at_most_one(solver.new_bools(3)))
    with pytest.raises(PropagatorError, match="this round has seen.*not in a plain local"):
        list(solver.solutions(strategy="chronological"))


def test_a_rounds_reason_has_no_more_than_the_round_needs():
    @propagator(rewind=False)
    def follow(pairs):
        rising = each_true(pairs)
        while True:
            yield imply(pairs[(yield rising)])

    solver = Engine()
    a, b, c, d = solver.new_bools(4)
    solver.post(follow({a: b, c: d}))
    solver.decide(a)
    solver.decide(c)
    assert set(solver.trail[-1].reason) == {d, ~c}


def test_what_a_kept_frame_saw_before_its_first_wait_is_in_every_round():
    @propagator(rewind=False)
    def copy_if(switch, a, b):
        on, rising = switch.value, each_true([a])
        while True:
            yield rising
            yield imply(b if on else ~b)

    @propagator
    def later(trigger, *rest):
        yield true(trigger)
        yield spawn(copy_if(*rest))

    solver = Engine()
    trigger, switch, a, b = solver.new_bools(4)
    solver.post(later(trigger, switch, a, b))
    for decision in (switch, trigger, a):
        solver.decide(decision)
    assert set(solver.trail[-1].reason) == {b, ~a, ~switch, ~trigger}


def test_a_wake_up_by_a_change_is_a_premise():
    @propagator
    def once_risen(x, flag):
        changes = each_change(mins=[x])
        yield changes
        yield changes
        yield imply(flag)

    solver = Engine()
    x, flag = solver.new_int(0, 3), solver.new_bool()
    solver.post(once_risen(x, flag))
    solver.decide(x.ge(2))
    assert [set(b.reason) for b in solver.trail if b.literal is flag] == [{flag, x.le(1)}]


def test_changes_of_literals_and_finite_variables():
    @propagator(rewind=False)
    def listen(changes):
        while True:
            heard.append((yield changes))

    solver, heard = Engine(), []
    (up, down), colour = solver.new_bools(2), solver.new_var("rgb")
    solver.post(listen(each_change([colour], mins=[up], maxes=[down])))
    for decision, wanted in [(up, 1), (~up, 0), (down, 0), (~down, 1), (colour.ne("g"), 1)]:
        solver.propagate()
        heard.clear()
        solver.decide(decision)
        assert len(heard) == wanted
        solver.backjump(0)


def test_an_update_across_a_wait_is_told():
    @propagator(rewind=False)
    def spend(prices):
        spent, rising = Cell(0), each_true(prices)
        while True:
            spent.value += prices[(yield rising)]

    with pytest.warns(PropagatorWarning, match="reads the old value before its wait"):
        spend({})


@propagator
def at_most(k, rising):
    yield rising
    if k == 0:
        yield fail()
    return at_most(k - 1, rising)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_replay_starts_at_the_last_call(strategy):
    solver = Engine()
    solver.post(at_most(7, each_true(solver.new_bools(10))))
    assert len(list(solver.solutions(strategy=strategy))) == 2**10 - 45 - 10 - 1
    assert 0 < solver.stats.replayed <= solver.stats.wakeups


def test_a_stream_that_is_made_again_in_each_last_call_is_told():
    @propagator
    def forgetful(k, xs):
        yield each_true(xs)
        if k == 0:
            yield fail()
        return forgetful(k - 1, xs)

    solver = Engine()
    solver.post(forgetful(1, solver.new_bools(3)))
    with pytest.raises(PropagatorWarning, match="pass it on in a last call"):
        list(solver.solutions())


def test_a_stream_cannot_be_passed_on_by_a_kept_frame():
    @propagator(rewind=False)
    def start(rising):
        yield rising
        return at_most(0, rising)

    solver = Engine()
    solver.post(start(each_true(solver.new_bools(2))))
    with pytest.raises(PropagatorError, match="passes a stream on"):
        list(solver.solutions())


def test_a_final_check_that_calls_itself_for_ever_is_an_error():
    @propagator
    def odd(xs):
        yield complete()
        if not sum(x.value for x in xs) % 2:
            yield fail()
        return odd(xs)

    solver = Engine()
    solver.post(odd(solver.new_bools(3)))
    with pytest.raises(PropagatorError, match="write `while True:`"):
        solver.solve()


def test_a_suggestion_is_the_next_decision():
    @propagator
    def spell(xs, word):
        for x, value in zip(xs, word, strict=True):
            yield suggest(x.eq(value))
            yield bound(x)

    solver = Engine()
    xs = [solver.new_var("aelnp") for _ in range(5)]
    solver.post(spell(xs, "plane"))
    found = solver.solve()
    assert [found[x] for x in xs] == list("plane") and found.stats.decisions == 5
    assert len(list(solver.solutions(xs[:2]))) == 25


def random_change(rng, items):
    """The same change to a plain container and to a trailed one."""
    key, value, at = rng.randrange(6), rng.randrange(100), rng.randint(-4, 4)
    if isinstance(items, list):
        return rng.choice(
            [
                lambda c: c.append(value),
                lambda c: c.insert(at, value),
                lambda c: c.extend([key, value]),
                lambda c: c.pop(at),
                lambda c: c.__setitem__(at, value),
                lambda c: c.__setitem__(slice(at, None), [value]),
                lambda c: c.__delitem__(slice(None, at, 2)),
                lambda c: c.sort(),
                lambda c: c.reverse(),
            ]
        )
    if isinstance(items, dict):
        return rng.choice(
            [lambda c: c.update({key: value}), lambda c: c.pop(key), lambda c: c.setdefault(key)]
        )
    return rng.choice([lambda c: c.add(key), lambda c: c.remove(key), lambda c: c.update([key, 7])])


@pytest.mark.parametrize("kinds", [(list, TrailedList), (dict, TrailedDict), (set, TrailedSet)])
def test_a_container_is_a_plain_one_that_backjumps_restore(kinds):
    @propagator(rewind=False)
    def meddle(xs):
        rising = each_true(xs)
        while True:
            yield rising
            for _ in range(3):
                change, outcomes = random_change(rng, history[-1]), []
                for container in (history[-1], trailed):
                    try:
                        outcomes.append(change(container))
                    except LookupError as error:
                        outcomes.append(type(error))
                assert outcomes[0] == outcomes[1]

    rng, solver, history, trailed = Random(1), Engine(), [kinds[0]()], kinds[1]()
    xs = solver.new_bools(12)
    solver.post(meddle(xs))
    for _ in range(300):
        if solver.level < 12 and rng.random() < 0.7:
            history.append(history[-1].copy())
            solver.decide(xs[solver.level])
        else:
            solver.backjump(rng.randint(0, solver.level))
            del history[solver.level + 1 :]
        assert trailed == history[-1] == copy.copy(trailed)
        assert kinds[0] is set or list(trailed) == list(history[-1])


def test_a_lazy_reason_sees_a_container_as_it_was():
    @propagator(rewind=False)
    def tally(xs, flag):
        chosen, rising = TrailedList(), each_true(xs)
        while True:
            chosen.append((yield rising))
            if len(chosen) == 2:
                yield imply(flag, lambda: list(chosen))

    solver = Engine()
    *xs, flag = solver.new_bools(4)
    solver.post(tally(xs, flag))
    for x in xs:
        solver.decide(x)
    assert [set(b.reason) for b in solver.trail if b.literal is flag] == [{flag, ~xs[0], ~xs[1]}]
