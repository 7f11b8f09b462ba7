"""The same Python propagators here, in PySAT (CaDiCaL 1.9.5) and in clingo.

    python benchmarks/propagators.py [--squares 5] [--only queens] [--repeat 3]

Times are CPU seconds from an empty solver to the last answer, and every answer is checked. The
engine's propagators have no undo code and state no reasons. It runs with its defaults, and again
with `watchers="inline"`. A ratio is its time over that of the faster peer.
"""

import argparse
import functools
import gc
import inspect
import itertools
import math
import random
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path
from statistics import geometric_mean

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import clingo
import propagator_rules as rules
from pysat.solvers import Cadical195

import engine


@dataclass
class Problem:
    variables: int
    clauses: list
    groups: list = field(default_factory=list)  # at most one of each is true
    size: int = 0  # of a graph, with its arcs by variable
    arcs: dict = field(default_factory=dict)
    every: bool = True  # all solutions are wanted


def queens(n):
    lines = {}
    for row, column in itertools.product(range(n), repeat=2):
        for line in (("-", row), ("|", column), ("/", row + column), ("\\", row - column)):
            lines.setdefault(line, []).append(row * n + column + 1)
    rows = [lines["-", row] for row in range(n)]
    return Problem(n * n, rows, [line for line in lines.values() if len(line) > 1])


def random_square(n, rng):
    """Row by row, each a random perfect matching of columns to the symbols that they lack."""
    rows = []
    for _ in range(n):
        free = [
            rng.sample(sorted(set(range(n)) - {r[c] for r in rows}), n - len(rows))
            for c in range(n)
        ]
        column_of = {}

        def place(column, tried, free=free, column_of=column_of):
            for symbol in free[column]:
                if symbol not in tried:
                    tried.add(symbol)
                    if symbol not in column_of or place(column_of[symbol], tried):
                        column_of[symbol] = column
                        return True
            return False

        for column in rng.sample(range(n), n):
            place(column, set())
        rows.append(sorted(column_of, key=column_of.get))
    return rows


def latin(n, emptied, seed):
    rng = random.Random(seed)
    square, cells = random_square(n, rng), list(itertools.product(range(n), repeat=2))
    groups = [
        [a * x + b * y + c * z + 1 for c in range(n)]
        for x, y, z in ((n * n, n, 1), (n * n, 1, n), (n, 1, n * n))
        for a, b in cells
    ]
    kept = rng.sample(cells, round(n * n * (1 - emptied)))
    givens = [[(row * n + column) * n + square[row][column] + 1] for row, column in kept]
    return Problem(n**3, givens + groups, groups, every=False)


def tours(size, degree, seed):
    """The Hamiltonian cycles of a random digraph, in which every vertex has the same degree."""
    rng, pairs = random.Random(seed), set()
    while len(pairs) < size * degree:
        matching = set(enumerate(rng.sample(range(size), size)))
        if not matching & pairs and all(tail != head for tail, head in matching):
            pairs |= matching
    arcs = dict(enumerate(sorted(pairs), 1))
    ends = [[n for n in arcs if arcs[n][side] == v] for side in (0, 1) for v in range(size)]
    apart = [[-a, -b] for group in ends for a, b in itertools.combinations(group, 2)]
    return Problem(len(arcs), ends + apart, size=size, arcs=arcs)


def with_engine(problem, watchers="generator"):
    solver = engine.Engine(watchers)
    literals = [None, *solver.new_bools(problem.variables)]
    solver.add_clauses(problem.clauses)
    for group in problem.groups:
        solver.post(rules.at_most(1, [literals[number] for number in group]))
    if problem.arcs:
        arcs = {literals[number]: arc for number, arc in problem.arcs.items()}
        solver.post(rules.no_subtour(problem.size, arcs, {arc: x for x, arc in arcs.items()}))
    results = solver.solutions() if problem.every else [solver.solve()]
    return [[number for number in result.model if number > 0] for result in results], solver.stats


def with_pysat(problem):
    if problem.arcs:
        rule = rules.PysatNoSubtour(problem.every, problem.size, problem.arcs)
    else:
        rule = rules.PysatAtMostOne(problem.every, problem.groups)
    with Cadical195() as solver:
        solver.configure({"chrono": 0})  # so that literals arrive in the order of their levels
        solver.connect_propagator(rule)
        for number in range(1, problem.variables + 1):
            solver.observe(number)
        solver.append_formula(problem.clauses)
        solver.solve()
    return rule.models, None


def with_clingo(problem):
    control = clingo.Control(["0" if problem.every else "1"])
    numbers = range(1, problem.variables + 1)
    with control.backend() as backend:
        # Named atoms cost more to make, and less to read from each model.
        names = {clingo.Function(f"x{n}"): n for n in numbers if problem.every}
        atoms = [backend.add_atom(name) for name in names or [None] * len(numbers)]
        backend.add_rule(atoms, choice=True)
        for clause in problem.clauses:
            backend.add_rule([], [-number for number in clause])
    if problem.arcs:
        control.register_propagator(rules.ClingoNoSubtour(problem.size, problem.arcs))
    else:
        control.register_propagator(rules.ClingoAtMostOne(problem.groups))
    models = []

    def read(model):
        if names:
            models.append([names[name] for name in model.symbols(atoms=True)])
        else:
            models.append(list(filter(model.is_true, numbers)))

    control.solve(on_model=read)
    return models, None


OURS = {"engine": with_engine, "inline": functools.partial(with_engine, watchers="inline")}
PEERS = {"pysat": with_pysat, "clingo": with_clingo}
USER_CODE = {
    "at most one": (
        [rules.at_most],
        [rules.PysatTrail, rules.PysatAtMostOne],
        [rules.ClingoAtMostOne],
    ),
    "no subtour": (
        [rules.no_subtour],
        [rules.Paths, rules.PysatTrail, rules.PysatNoSubtour],
        [rules.Paths, rules.ClingoNoSubtour],
    ),
}


def is_solution(problem, true):
    following = dict(problem.arcs[number] for number in true if problem.arcs)
    visited, vertex = set(), 0
    while following and vertex not in visited:
        visited.add(vertex)
        vertex = following[vertex]
    return (
        len(visited) == problem.size
        and all(any((abs(n) in true) == (n > 0) for n in clause) for clause in problem.clauses)
        and all(len(true.intersection(group)) <= 1 for group in problem.groups)
    )


def measure(name, problem, repeat):
    """Prints one line, and returns the ratio for each of our settings."""
    seconds, counts, note = {}, set(), ""
    for solver, solve in [*OURS.items(), *PEERS.items()] * repeat:
        gc.collect()
        start = time.process_time()
        models, stats = solve(problem)
        seconds[solver] = min(time.process_time() - start, seconds.get(solver, math.inf))
        assert models and all(is_solution(problem, set(model)) for model in models), solver
        counts |= {len(models), len(set(map(frozenset, models)))}
        if stats is not None:
            note = f"{stats.conflicts} conflicts, {stats.wakeups} wake-ups, "
            note += f"{stats.replayed / stats.wakeups:.2f} replayed steps for each"
    assert len(counts) == 1, f"the solvers disagree: {counts} solutions"
    times = "  ".join(f"{solver} {taken:.3f}" for solver, taken in seconds.items())
    print(f"{name:7}{counts.pop():5} found  {times}  {note}", flush=True)
    return {ours: seconds[ours] / min(seconds[peer] for peer in PEERS) for ours in OURS}


def lines_of(parts):
    lines = [line.strip() for part in parts for line in inspect.getsource(part).splitlines()]
    return sum(bool(line) and not line.startswith('"""') for line in lines)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--squares", type=int, default=5, help="how many Latin squares")
    parser.add_argument("--repeat", type=int, default=3, help="runs, of which the best counts")
    parser.add_argument("--only", choices=["queens", "latin", "tours"])
    args = parser.parse_args()
    families = {
        "queens": [queens(10)],
        "latin": (latin(30, 0.42, seed) for seed in range(args.squares)),
        "tours": (tours(28, 3, seed) for seed in range(3)),
    }
    print(f"engine is {'compiled' if engine.COMPILED else 'interpreted'}")
    ratios = {
        name: [measure(name, problem, args.repeat) for problem in problems]
        for name, problems in families.items()
        if args.only in (None, name)
    }
    for ours in OURS:
        means = {name: geometric_mean(row[ours] for row in rows) for name, rows in ratios.items()}
        each = ", ".join(f"{name} {mean:.2f}" for name, mean in means.items())
        print(f"{ours} / faster peer: {each}; geometric mean {geometric_mean(means.values()):.2f}")
    for rule, parts in USER_CODE.items():
        counts = zip(("engine", *PEERS), map(lines_of, parts), strict=True)
        print(f"lines for {rule}:", ", ".join(f"{name} {count}" for name, count in counts))


if __name__ == "__main__":
    main()
