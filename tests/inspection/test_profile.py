from itertools import islice

from engine import Engine, each_bound, fail, imply, propagator, true


@propagator
def implies(a, b):
    yield true(a)
    yield imply(b)


@propagator
def even(xs):
    total, fixed = 0, each_bound(xs)
    for _ in xs:
        total += (yield fixed).value
    if total % 2:
        yield fail()


def model(size=8):
    solver = Engine()
    xs = solver.new_bools(size)
    solver.post(even(xs))
    solver.post(implies(xs[0], xs[1]))
    return solver


def test_the_rows_add_up_to_the_counters():
    solver, plain = model(), model()
    with solver.profile() as profile:
        assert len(list(solver.solutions(strategy="chronological"))) == 96
    list(plain.solutions(strategy="chronological"))
    stats = solver.stats
    assert stats == plain.stats
    assert sum(row.wakeups for row in profile) == stats.wakeups
    assert sum(row.replayed for row in profile) == stats.replayed
    assert (profile["even"].conflicts, profile["even"].reason_length) == (96, 8)
    assert (profile["implies"].prunings, profile["implies"].conflicts) == (1, 0)
    solver.solve()
    assert sum(row.wakeups for row in profile) == stats.wakeups


def test_it_says_what_to_change_where_replay_dominates():
    solver = model(40)
    profile = solver.profile()
    assert "no goal has run" in repr(profile)
    list(islice(solver.solutions(strategy="chronological"), 20))
    heading, *rows, _, advice = repr(profile).splitlines()
    assert heading.split()[:2] == ["propagator", "wake-ups"] and len(rows) == 2
    assert advice.startswith("even: ") and "rewind=False" in advice
