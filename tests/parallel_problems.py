"""Building functions for the tests of engine.parallel, in a module that workers can import."""

import os
import signal
import time
from pathlib import Path

from engine import Engine, call, complete, each_bound, fail, imply, propagator


@propagator
def peaceful(queens):
    """No two queens share a column or a diagonal."""
    rows = {queen: row for row, queen in enumerate(queens)}
    placed = each_bound(queens)
    for _ in queens:
        queen = yield placed
        for other, row in rows.items():
            if other is not queen:
                distance = row - rows[queen]
                for column in queen.value, queen.value - distance, queen.value + distance:
                    yield imply(other.ne(column), because=[queen.eq(queen.value)])


def queens(n, shown=None, integers=False):
    solver = Engine()
    board = [solver.new_int(0, n - 1) if integers else solver.new_var(range(n)) for _ in range(n)]
    solver.post(peaceful(board))
    return solver, board[:shown]


@propagator
def coprime_sum(x, y):
    yield complete()
    if (x.value + y.value) % 3 == 0:
        yield fail()


def integers_alone():
    solver = Engine()
    solver.post(coprime_sum(solver.new_int(-5, 20, holes=[range(3, 7)]), solver.new_int(0, 15)))
    return solver


@propagator
def at_solutions(action):
    yield complete()
    yield call(action)


def queens_that(action, n=7):
    solver, board = queens(n)
    solver.post(at_solutions(action))
    return solver, board


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def die_once(folder):
    """End this worker at the tenth solution that any has seen."""
    with Path(folder, "seen").open("ab", buffering=0) as seen:
        seen.write(b".")
        if seen.tell() == 10:
            die()


def hang():
    time.sleep(600)


def raise_awkward():
    raise ValueError("cannot be pickled", Engine().new_bool())


def unsteady():
    """A different problem each time, though the clauses are the same."""
    solver, board = queens(8)
    solver.new_var([os.urandom(8).hex()])
    return solver, board
