"""A fuzzer for user code that runs during a search: every action works or raises `EngineError`.

Each place that calls user code takes random actions on the engine, as does another thread. If the
enumeration comes to its end, it must have found just the solutions that brute force does.
"""

import itertools
import random
import sys
import threading
import warnings
from contextlib import ExitStack, contextmanager, suppress

from engine import (
    CDCL,
    Backjump,
    Chronological,
    Engine,
    EngineError,
    bound,
    call,
    each_bound,
    fail,
    imply,
    propagator,
)
from engine.constraints import all_different, at_most
from engine.kernel import limits

PLACES = [
    "goal",
    "reason",
    "call",
    "finally",
    "order",
    "values",
    "progress",
    "event",
    "proof",
    "solution",
    "thread",
]


class Meddler:
    """A small model, and the things that a program might do to it at the wrong time."""

    def __init__(self, rng):
        self.rng, self.solver = rng, None
        self.places = set(rng.sample(PLACES, rng.randint(1, 4)))
        self.budget = 300
        self.refused = self.taken = 0
        solver = Engine(rng.choice(("generator", "inline")), check=rng.random() < 0.2, proof=self)
        self.size = rng.randint(3, 5)
        self.queens = [solver.new_int(0, self.size - 1) for _ in range(self.size)]
        self.colour, self.flag = solver.new_var("rgb"), solver.new_bool()
        self.wide, self.cell = solver.new_int(0, 10**9, auxiliary=True), solver.new_cell(0)
        solver.post(all_different(self.queens))
        solver.post(all_different([q + i for i, q in enumerate(self.queens)]))
        solver.post(off_diagonals(self, self.queens))
        solver.post(mirrored(self, self.flag, self.queens[0].le(1)))
        solver.post(self.flag >> (self.colour != "r"))
        self.solver, self.enumeration, self.trace = solver, None, None

    def wanted(self):
        return sorted(
            (*rows, colour)
            for rows in itertools.permutations(range(self.size))
            for colour in "rgb"
            if all(len({r + k * i for i, r in enumerate(rows)}) == self.size for k in (1, -1))
            and not (rows[0] <= 1 and colour == "r")
        )

    def reads(self):
        solver, queen = self.solver, self.rng.choice(self.queens)
        return [
            lambda: (queen.min, queen.max, queen.value, self.wide.min, self.wide.value),
            lambda: (self.flag.value, self.colour.value, self.colour.eq("g").value),
            lambda: (solver.stats, solver.level, repr(solver), len(solver.clauses)),
            lambda: repr(queen.le(1) & self.flag),
        ]

    def changes(self):
        """None alters the solutions, should it be allowed."""
        solver, rng, flag = self.solver, self.rng, self.flag
        return [
            lambda: [self.wide.le(rng.randrange(10**9)) for _ in range(rng.choice((1, 40)))],
            lambda: self.wide.eq(rng.randrange(10**9)),
            lambda: solver.new_bool(auxiliary=True),
            lambda: solver.new_int(0, 1, auxiliary=True),
            lambda: solver.new_var("ab", auxiliary=True),
            lambda: solver.add_clause([flag, ~flag]),
            lambda: solver.post(at_most(1, [flag])),
            lambda: solver.post(self.queens[0] <= self.queens[1] + 9),
            lambda: solver.solve(),
            lambda: solver.minimize(self.queens[0]),
            lambda: solver.backjump(0),
            lambda: solver.trail,
            lambda: solver.why(),
            lambda: solver.suspended(),
            lambda: solver.clash(),
            lambda: solver.assign(self.cell, self.cell.value),
            lambda: solver.trace(clauses=True).__enter__().__exit__(),
            lambda: self.trace is not None and self.trace.__exit__(),
        ]

    def act(self, place):
        if self.solver is None or place not in self.places or self.budget <= 0:
            return
        self.budget -= 1
        self.taken += 1
        # What a goal reads is part of its replay, and must not be random.
        reads = [] if place in ("goal", "reason") else self.reads()
        changes = self.changes()
        if place in ("goal", "reason"):
            del changes[2:5]
        try:
            self.rng.choice(reads * 3 + changes)()
        except EngineError:
            self.refused += 1

    def write(self, text):
        self.act("proof")

    def flush(self):
        pass

    def strategy(self):
        options = {"order": lambda: self.act("order"), "values": lambda _: self.act("values") or []}
        kinds = CDCL, Backjump, Chronological
        return self.rng.choice(["cdcl", *[kind(**options) for kind in kinds]])

    def enumerate(self):
        found, shown = [], [*self.queens, self.colour]
        with ExitStack() as stack:
            if "event" in self.places:
                clauses = self.rng.random() < 0.5
                trace = self.solver.trace(2000, lambda _: self.act("event"), clauses=clauses)
                self.trace = stack.enter_context(trace)
            if "thread" in self.places:
                stack.enter_context(self.another_thread())
            strategy = self.strategy()
            for solution in self.solver.solutions(
                shown, strategy, progress=lambda _: self.act("progress")
            ):
                found.append(tuple(solution[x] for x in shown))
                self.act("solution")
        return sorted(found)

    @contextmanager
    def another_thread(self):
        stop, errors = threading.Event(), []

        def meddle():
            try:
                while self.budget > 0 and not stop.wait(1e-5):
                    self.act("thread")
            except BaseException as error:
                errors.append(error)

        thread = threading.Thread(target=meddle)
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()
        assert not errors, errors


@propagator
def off_diagonals(meddler, queens):
    taken, fixed = set(), each_bound(queens)
    try:
        while True:
            queen = yield fixed
            meddler.act("goal")
            yield call(meddler.act, "call")
            diagonal = queen.value - [q is queen for q in queens].index(True)
            if diagonal in taken:
                yield fail()
            taken.add(diagonal)
    finally:
        meddler.act("finally")


@propagator
def mirrored(meddler, one, other):
    first = yield bound(one, other)
    cause, effect = (one, other) if first is one else (other, one)
    if not cause.value:
        cause, effect = ~cause, ~effect
    yield imply(effect, lambda: meddler.act("reason") or [cause])


@contextmanager
def restless():
    """Threads take turns, and progress is reported, as often as can be."""
    interval, every = sys.getswitchinterval(), limits.REPORT_EVERY
    sys.setswitchinterval(1e-5)
    limits.REPORT_EVERY = 0
    try:
        with warnings.catch_warnings(action="ignore"):  # the goals do keep state outside
            yield
    finally:
        sys.setswitchinterval(interval)
        limits.REPORT_EVERY = every


def fuzz(seed):
    meddler = Meddler(random.Random(seed))
    try:
        with restless():
            # Two threads that both start an operation may refuse each other. No one else does.
            with suppress(*[EngineError] * ("thread" in meddler.places)):
                assert meddler.enumerate() == meddler.wanted()
            meddler.places = set()
            assert meddler.enumerate() == meddler.wanted()
    except Exception as error:
        error.add_note(f"seed {seed} of the callbacks' fuzzer")
        raise
    return meddler
