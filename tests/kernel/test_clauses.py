"""What may stand for a clause, and what is refused with the engine left as it was."""

import sys

import numpy as np
import pytest
from support import run_python

import engine
from engine import Cnf, Engine, Status


@pytest.mark.parametrize(
    ("clauses", "models"),
    [
        ([], [[]]),
        ([[]], []),
        ([[3], [-3]], []),
        ([[1, 1, 1]], [[1]]),
        ([[1, 1], [-1, -1]], []),
        ([[1, -1]], [[-1], [1]]),
        ([[1, 2, -1, 2], [-2]], [[-1, -2], [1, -2]]),
    ],
)
@pytest.mark.parametrize("watchers", ["generator", "inline"])
def test_degenerate_formulas(clauses, models, watchers):
    assert engine.solve(clauses, watchers=watchers).status is (
        Status.SAT if models else Status.UNSAT
    )
    solver = Engine(watchers)
    for clause in clauses:
        solver.add_clause(clause)
    assert sorted(solution.model for solution in solver.solutions()) == models


@pytest.mark.parametrize(
    "form",
    [tuple, set, frozenset, iter, np.array, lambda c: (n for n in c), lambda c: [*map(np.int8, c)]],
)
def test_forms_of_a_clause(form):
    clauses = [[1, 2], [-1, 2], [-2, -3]]
    assert engine.solve(map(form, clauses), form([-1])).model == [-1, 2, -3]
    solver = Engine()
    for clause in clauses:
        solver.add_clause(form(clause))
    assert solver.solve(form([1])).model == [1, 2, -3]


def test_an_array_of_clauses():
    assert engine.solve(np.array([[1, 1], [-1, -2]], dtype=np.int16)).model == [1, -2]


@pytest.mark.parametrize(
    ("item", "named"),
    [
        (0, "0 is not"),
        (np.int64(0), "0 is not"),
        (1.0, "1.0"),
        (np.float32(2), "float32"),
        (True, "True"),
        (np.True_, "True"),
        ("1", "'1'"),
        (None, "None"),
        ([1], r"\[1\]"),
        (Engine().new_bool("stranger"), "stranger"),
        (2**32 + 1, "4294967297"),
        (-(2**31), "2147483648"),
        (np.uint64(2**64 - 1), "limit"),
        (10**5000, "limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else type(value).__name__,
)
def test_a_bad_literal_is_named_and_changes_nothing(item, named):
    solver = Engine()
    solver.add_clause([1, 2])
    solver.decide(-1)
    before = repr(solver), list(solver.clauses), repr(solver.trail)
    for attempt in (
        lambda: solver.add_clause([7, item]),
        lambda: solver.add_clauses([[-2], [7, item]]),
        lambda: solver.solve([7, item]),
        lambda: solver.solutions([7, item]),
        lambda: solver.decide(item),
        lambda: solver.literal(item),
    ):
        with pytest.raises((TypeError, ValueError), match=named):
            attempt()
        assert (repr(solver), list(solver.clauses), repr(solver.trail)) == before
    assert len(list(solver.solutions())) == 3


@pytest.mark.parametrize("clause", [1, "12", b"12", None, {1: True}])
def test_what_is_no_clause(clause):
    for add in (Engine().add_clause, Cnf().append, lambda c: engine.solve([c])):
        with pytest.raises(TypeError, match="must be a list"):
            add(clause)


def test_a_generator_that_fails_adds_nothing():
    solver = Engine()
    with pytest.raises(ZeroDivisionError):
        solver.add_clauses([6 // n] for n in (2, 1, 0))
    assert solver.solve().model == []


WITH_LITTLE_MEMORY = """
import resource, engine
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + {megabytes} * 2**20, resource.RLIM_INFINITY))
"""
linux = pytest.mark.skipif(sys.platform != "linux", reason="limits the address space")


@linux
def test_memory_follows_the_variables_that_occur():
    script = "print(engine.solve(engine.Cnf([[-10**8], [10**8, 5 * 10**7]], 10**8)).model)"
    done = run_python("-c", WITH_LITTLE_MEMORY.format(megabytes=120) + script)
    assert done.stdout == "[50000000, -100000000]\n", done.stderr


@linux
@pytest.mark.parametrize("watchers", ["generator", "inline"])
def test_running_out_of_memory(watchers):
    script = f"""
solver = engine.Engine({watchers!r})
try:
    for start in range(1, 10**8, 1000):
        solver.add_clauses([[n, n + 1, n + 2] for n in range(start, start + 1000)])
except MemoryError:
    resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY,) * 2)
    print(solver.solve([-1, -2, -3]).status, solver.solve([-1, -2])[3])
"""
    done = run_python("-c", WITH_LITTLE_MEMORY.format(megabytes=16) + script)
    assert done.stdout == "Status.UNSAT True\n", done.stderr
