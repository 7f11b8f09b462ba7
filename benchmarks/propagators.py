"""The same Python propagators here, in PySAT (CaDiCaL 1.9.5) and in clingo.

    python benchmarks/propagators.py [--squares 5] [--only queens] [--repeat 2]

Times are CPU seconds from an empty solver to the last answer, and every answer is checked. The
engine's propagators have no undo code, and only the one for graphs states its reasons. It runs with
its defaults, and again with `watchers="inline"`. A ratio is its time over that of the fastest peer.
Where the best use of a peer depends on the problem, each way is run. Only clingo takes staffing,
since CaDiCaL has no objective.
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
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from statistics import geometric_mean

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import clingo
import propagator_peers as peers
import propagator_rules as rules
from pysat.solvers import Cadical195

import engine
from examples import districts, graphs, staffing


@dataclass
class Problem:
    variables: int
    clauses: list
    groups: list = field(default_factory=list)  # at most one of each is true
    size: int = 0  # of a graph, with its arcs by variable
    arcs: dict = field(default_factory=dict)
    every: bool = True  # all solutions are wanted
    post: Callable | None = None  # adds one of the examples' rules to an engine
    rules: dict = field(default_factory=dict)  # makers of the same rule for the peers, by name
    holds: Callable = lambda true: True  # an independent test of that rule
    count: int | None = None  # of the solutions, where it is known
    costs: dict = field(default_factory=dict)  # of the variables, where the least sum is wanted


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


def unlabelled(n, triangle_free, count):
    """The graphs on n vertices, up to isomorphism."""
    numbers = itertools.count(1)
    edges = [[next(numbers) for _ in range(v)] for v in range(n)]
    threes = itertools.combinations(range(n), 3) if triangle_free else ()
    clauses = [[-edges[v][u], -edges[w][u], -edges[w][v]] for u, v, w in threes]

    def post(solver):
        solver.post(graphs.canonical([[solver.literal(x) for x in row] for row in edges]))

    rule = functools.partial(peers.Canonical, edges)

    def holds(true):  # the known count is the independent test
        return not graphs.better_order([tuple(x in true for x in row) for row in edges])

    return Problem(math.comb(n, 2), clauses, post=post, rules={"": rule}, holds=holds, count=count)


def plans(side, seats, rivals, seed):
    """The divisions of a grid into connected districts that keep some random pairs apart."""
    rng, neighbours, numbers = random.Random(seed), districts.grid(side, side), itertools.count(1)
    inside = {seat: {square: next(numbers) for square in neighbours} for seat in seats}
    clauses = [[inside[seat][seat]] for seat in seats]
    for square in neighbours:
        choice = [inside[seat][square] for seat in seats]
        clauses += [choice, *([-a, -b] for a, b in itertools.combinations(choice, 2))]
    for _ in range(rivals):
        a, b = rng.sample(sorted(neighbours), 2)
        clauses += [[-inside[seat][a], -inside[seat][b]] for seat in seats]

    def post(solver):
        for seat in seats:
            literals = {square: solver.literal(x) for square, x in inside[seat].items()}
            solver.post(districts.connected(seat, literals, neighbours))

    def holds(true):
        def is_connected(seat):
            part, grown = set(), {seat}
            while grown:
                part |= grown
                grown = {n for s in grown for n in neighbours[s] if inside[seat][n] in true} - part
            return len(part) == len(true.intersection(inside[seat].values()))

        return all(map(is_connected, seats))

    ways = {"": peers.Connected, "-local": peers.ConnectedLocally}
    makers = {way: functools.partial(rule, inside, neighbours) for way, rule in ways.items()}
    return Problem(len(seats) * side**2, clauses, post=post, rules=makers, holds=holds)


def roster(hours, seed):
    """The cheapest staffing. For the peer, an hour has a variable for each desk."""
    rng, numbers = random.Random(seed), itertools.count(1)
    wages, calls = [rng.randrange(3, 10) for _ in range(hours)], staffing.forecast(hours, 5, seed)
    desks = [[next(numbers) for _ in range(staffing.MOST)] for _ in wages]

    def post(solver):
        staff = [solver.new_int(0, staffing.MOST) for _ in wages]
        solver.post(staffing.short_queues(staff, calls, staffing.PATIENCE))
        cost = engine.weighted_sum(wages, staff)
        return cost, lambda best: [n for h, x in enumerate(staff) for n in desks[h][: best[x]]]

    def holds(true):
        staff = [len(true.intersection(hour)) for hour in desks]
        return max(staffing.waits(staff, calls)) <= staffing.PATIENCE

    rule = functools.partial(peers.ShortQueues, desks, calls, staffing.PATIENCE)
    return Problem(
        hours * staffing.MOST,
        [[a, -b] for hour in desks for a, b in itertools.pairwise(hour)],
        every=False,
        post=post,
        rules={"": functools.partial(rule, False), "-widened": functools.partial(rule, True)},
        holds=holds,
        costs={x: wage for wage, hour in zip(wages, desks, strict=True) for x in hour},
    )


def with_engine(problem, watchers="generator"):
    solver = engine.Engine(watchers)
    if problem.costs:
        cost, read = problem.post(solver)
        return [read(solver.minimize(cost))], solver.stats
    literals = [None, *solver.new_bools(problem.variables)]
    solver.add_clauses(problem.clauses)
    for group in problem.groups:
        solver.post(rules.at_most(1, [literals[number] for number in group]))
    if problem.arcs:
        arcs = {literals[number]: arc for number, arc in problem.arcs.items()}
        solver.post(rules.no_subtour(problem.size, arcs, {arc: x for x, arc in arcs.items()}))
    if problem.post:
        problem.post(solver)
    results = solver.solutions() if problem.every else [solver.solve()]
    return [[number for number in result.model if number > 0] for result in results], solver.stats


def with_pysat(problem, make):
    rule = make()
    with Cadical195() as solver:
        solver.configure({"chrono": 0})  # so that literals arrive in the order of their levels
        solver.connect_propagator(rule)
        for number in range(1, problem.variables + 1):
            solver.observe(number)
        solver.append_formula(problem.clauses)
        solver.solve()
    return rule.models, None


def with_clingo(problem, make):
    control = clingo.Control(["0" if problem.every or problem.costs else "1"])
    numbers = range(1, problem.variables + 1)
    with control.backend() as backend:
        # Named atoms cost more to make, and less to read from each model.
        names = {clingo.Function(f"x{n}"): n for n in numbers if problem.every}
        atoms = [backend.add_atom(name) for name in names or [None] * len(numbers)]
        backend.add_rule(atoms, choice=True)
        for clause in problem.clauses:
            backend.add_rule([], [-number for number in clause])
        if problem.costs:
            backend.add_minimize(0, list(problem.costs.items()))
    control.register_propagator(make())
    models = []

    def read(model):
        if names:
            models.append([names[name] for name in model.symbols(atoms=True)])
        else:
            models.append(list(filter(model.is_true, numbers)))

    control.solve(on_model=read)
    return (models if problem.every else models[-1:]), None


def peers_for(problem):
    """Each way to run a peer on it, by name."""
    makers, every = {}, problem.every
    if problem.groups:
        makers["pysat"] = lambda: rules.PysatAtMostOne(every, problem.groups)
        makers["pysat-lean"] = lambda: rules.PysatLeanAtMostOne(every, problem.groups)
        makers["clingo"] = lambda: rules.ClingoAtMostOne(problem.groups)
    if problem.arcs:
        makers["pysat"] = lambda: rules.PysatNoSubtour(every, problem.size, problem.arcs)
        makers["clingo"] = lambda: rules.ClingoNoSubtour(problem.size, problem.arcs)
    for way, rule in problem.rules.items():
        if not problem.costs:
            makers["pysat" + way] = lambda rule=rule: peers.PysatRule(rule())
        makers["clingo" + way] = lambda rule=rule: peers.ClingoRule(rule())
        if rule().order:
            makers["clingo-ordered" + way] = lambda rule=rule: peers.ClingoOrderedRule(rule())
    return {
        name: functools.partial(with_pysat if name.startswith("pysat") else with_clingo, make=make)
        for name, make in makers.items()
    }


OURS = {"engine": with_engine, "inline": functools.partial(with_engine, watchers="inline")}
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
    "canonical": (
        [graphs.blame, graphs.canonical],
        [peers.Canonical, rules.PysatTrail, peers.PysatRule],
        [peers.Canonical, peers.ClingoRule],
    ),
    "connected": (
        [districts.cut_off, districts.connected],
        [peers.Connected, rules.PysatTrail, peers.PysatRule],
        [peers.Connected, peers.ClingoRule],
    ),
    "short queues": ([staffing.short_queues], [], [peers.ShortQueues, peers.ClingoRule]),
}


def is_solution(problem, true):
    following = dict(problem.arcs[number] for number in true if problem.arcs)
    visited, vertex = set(), 0
    while following and vertex not in visited:
        visited.add(vertex)
        vertex = following[vertex]
    return (
        len(visited) == problem.size
        and problem.holds(true)
        and all(any((abs(n) in true) == (n > 0) for n in clause) for clause in problem.clauses)
        and all(len(true.intersection(group)) <= 1 for group in problem.groups)
    )


def measure(name, problem, repeat):
    """Prints one line, and returns the ratio for each of our settings."""
    seconds, counts, note = {}, set(), ""
    others, answers, checked = peers_for(problem), set(), set()
    for solver, solve in [*OURS.items(), *others.items()] * repeat:
        gc.collect()
        start = time.process_time()
        models, stats = solve(problem)
        seconds[solver] = min(time.process_time() - start, seconds.get(solver, math.inf))
        found = frozenset(map(frozenset, models))
        if found not in checked:
            assert found and all(is_solution(problem, model) for model in found), solver
            checked.add(found)
        answers.add(found if problem.every else sum(problem.costs.get(n, 0) for n in models[0]))
        counts |= {len(models), len(found), problem.count or len(found)}
        if stats is not None:
            note = f"{stats.conflicts} conflicts, {stats.wakeups} wake-ups, "
            note += f"{stats.replayed / stats.wakeups:.2f} replayed steps for each"
    assert len(counts) == len(answers) == 1, f"the solvers disagree: {counts} solutions"
    times = "  ".join(f"{solver} {taken:.3f}" for solver, taken in seconds.items())
    print(f"{name:9}{counts.pop():6} found  {times}  {note}", flush=True)
    return {ours: seconds[ours] / min(seconds[peer] for peer in others) for ours in OURS}


def lines_of(parts):
    lines = [line.strip() for part in parts for line in inspect.getsource(part).splitlines()]
    return sum(bool(line) and not line.startswith('"""') for line in lines)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--squares", type=int, default=5, help="how many Latin squares")
    parser.add_argument("--repeat", type=int, default=2, help="runs, of which the best counts")
    parser.add_argument(
        "--only", choices=["queens", "latin", "tours", "graphs", "plans", "staffing"]
    )
    args = parser.parse_args()
    families = {
        "queens": [queens(10)],
        "latin": (latin(30, 0.42, seed) for seed in range(args.squares)),
        "tours": (tours(28, 3, seed) for seed in range(3)),
        "graphs": [unlabelled(7, False, 1044), unlabelled(9, True, 1897)],
        "plans": (plans(5, districts.SEATS, 8, seed) for seed in range(3)),
        "staffing": (roster(9, seed) for seed in range(3)),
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
        print(f"{ours} / fastest peer: {each}; geometric mean {geometric_mean(means.values()):.2f}")
    for rule, parts in USER_CODE.items():
        counts = zip(("engine", "pysat", "clingo"), map(lines_of, parts), strict=True)
        print(f"lines for {rule}:", ", ".join(f"{name} {count}" for name, count in counts if count))


if __name__ == "__main__":
    main()
