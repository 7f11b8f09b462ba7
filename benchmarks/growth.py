"""How time and memory grow with a model that needs no search, and the pace of a large job shop.

    python benchmarks/growth.py --size 5000

Each model is built and solved at the size and at ten times it, and should cost ten times as much.
"""

import sys
from itertools import pairwise
from random import Random

from harness import arguments, collect, exit_code, print_table
from scheduling import shop

from engine import Engine
from engine.constraints import cumulative, no_overlap

FACTOR = 10
SHOP = "job_shop"


def count(solver, n):
    solver.post(sum(solver.new_bools(n)) == n // 2)


def equation(solver, n):
    solver.post(sum((i % 9 + 1) * solver.new_int(0, 10) for i in range(n)) == 13 * n)


def chain(solver, n):
    for a, b in pairwise([solver.new_int(0, 2 * n) for _ in range(n)]):
        solver.post(a < b)


def loose_tasks(solver, n):
    """Starts and durations, with room for every task in turn twice over."""
    durations = [i % 9 + 1 for i in range(n)]
    horizon = 2 * sum(durations)
    return [solver.new_int(0, horizon) for _ in durations], durations


def shared(solver, n):
    solver.post(cumulative(*loose_tasks(solver, n), [i % 3 + 1 for i in range(n)], 5))


def in_turn(solver, n):
    solver.post(no_overlap(*loose_tasks(solver, n)))


MODELS = {
    "count": count,
    "equation": equation,
    "chain": chain,
    "cumulative": shared,
    "no_overlap": in_turn,
}


def job_shop(solver, size):
    """Posts it, and gives the makespan."""
    durations, precedences, machines = shop(size, Random(0))
    horizon = sum(durations)
    starts = [solver.new_int(0, horizon - duration) for duration in durations]
    makespan = solver.new_int(0, horizon)
    for i, j in precedences:
        solver.post(starts[i] + durations[i] <= starts[j])
    for i in sorted(set(range(len(starts))) - {i for i, _ in precedences}):
        solver.post(starts[i] + durations[i] <= makespan)
    for _, users in machines:
        solver.post(no_overlap([starts[i] for i in users], [durations[i] for i in users]))
    return makespan


def case(timer, model, size):
    solver = Engine()
    with timer:
        if model == SHOP:  # half the limit is its own, which leaves it time to stop
            solver.minimize(job_shop(solver, size), time_limit=timer.limit / 2)
        else:
            MODELS[model](solver, size)
            assert solver.solve(), "it has a solution"
    return {"conflicts": solver.stats.conflicts}


def growth(small, large):
    """For time and then memory: at the size, at ten times it, and the ratio."""
    for key, unit in ("seconds", 1), ("grown", 1e6):
        pair = [r[key] / unit if r["outcome"] == "done" else r["outcome"] for r in (small, large)]
        measured = all(isinstance(each, float) and each > 0 for each in pair)
        yield from [*pair, pair[1] / pair[0] if measured else "-"]


def report(records):
    sized = [record for record in records if record["model"] != SHOP]
    pairs = zip(sized[::2], sized[1::2], strict=True)
    rows = [[a["model"], a["size"], *growth(a, b), b.get("conflicts", "-")] for a, b in pairs]
    larger = f"at {FACTOR} times"
    head = ["model", "size", "seconds", larger, "ratio", "MB", larger, "ratio", "conflicts"]
    print_table(head, rows)
    rows = [
        [r["size"], r["seconds"], r["conflicts"], r["conflicts"] / r["seconds"], r["peak"] / 1e6]
        for r in records
        if r["model"] == SHOP and r["outcome"] == "done"
    ]
    print_table([SHOP, "seconds", "conflicts", "a second", "peak MB"], rows)


def main():
    parser = arguments(__doc__, limit=20)
    add = parser.add_argument
    add("--models", nargs="+", choices=[*MODELS, SHOP], default=[*MODELS, SHOP])
    add("--size", type=int, default=1000, help="terms or variables (%(default)s)")
    add("--tasks", type=int, default=100, help="the size, for the loose tasks (%(default)s)")
    add("--shop", default="20x15", help="jobs by machines (%(default)s)")
    args = parser.parse_args()
    runs = []
    for model in args.models:
        size = args.tasks if model in ("cumulative", "no_overlap") else args.size
        sizes = [args.shop] if model == SHOP else [size, FACTOR * size]
        runs += [{"model": model, "size": each} for each in sizes]
    records = collect(args, case, runs)
    report(records)
    return exit_code(records)


if __name__ == "__main__":
    sys.exit(main())
