"""Many small calls on one solver, beside PySAT's MiniSat 2.2.

A task such as "100/300" solves random 3-SAT of so many variables and clauses under many sets of ten
assumptions, and reads each model or core. "enumeration" lists solutions; MiniSat does that with
PySAT's own `enum_models`. Each figure is the best of some runs, and the solvers must agree.
"""

import itertools
import random
import sys
import zlib

from harness import arguments, collect, exit_code, print_table
from instances import check_answer, random_3sat
from pysat.solvers import Minisat22

from engine import Engine

PEER = "minisat22"
SOLVERS = ("inline", "generator", PEER)
SHAPES = "300/600", "200/600", "100/300", "100/400", "150/500"


def assumptions(timer, solver, count, variables, size):
    rng = random.Random(1)
    clauses = list(random_3sat(variables, size))
    queries = [
        [rng.choice((n, -n)) for n in rng.sample(range(1, variables + 1), 10)] for _ in range(count)
    ]
    with timer:
        if solver == PEER:
            peer = Minisat22(bootstrap_with=clauses)
            answers = [
                (True, peer.get_model()) if peer.solve(query) else (False, peer.get_core())
                for query in queries
            ]
        else:
            ours = Engine(solver)
            ours.add_clauses(clauses)
            results = map(ours.solve, queries)
            answers = [(True, r.model) if r else (False, r.core) for r in results]
    for query, (satisfiable, numbers) in zip(queries, answers, strict=True):
        if satisfiable:
            check_answer(clauses + [[n] for n in query], "SAT", numbers)
        else:
            assert set(numbers) <= set(query), "a core has more than assumptions"
    return {"agreement": zlib.crc32(bytes(satisfiable for satisfiable, _ in answers))}


def enumeration(timer, solver, count):
    clauses = list(random_3sat(50, 120))
    with timer:
        if solver == PEER:
            found = Minisat22(bootstrap_with=clauses).enum_models()
        else:
            ours = Engine(solver)
            ours.add_clauses(clauses)
            found = (solution.model for solution in ours.solutions())
        models = list(itertools.islice(found, count))
    assert len(set(map(tuple, models))) == count, "solutions are missing or repeated"
    for model in models[::10]:
        check_answer(clauses, "SAT", model)
    return {"agreement": len(models)}


def run(timer, task, solver, count):
    if task == "enumeration":
        return enumeration(timer, solver, count)
    return assumptions(timer, solver, count, *map(int, task.split("/")))


def main():
    parser = arguments(__doc__)
    parser.add_argument("--calls", type=int, default=10_000)
    parser.add_argument("--solutions", type=int, default=100_000)
    parser.add_argument("--repeat", type=int, default=3)
    args = parser.parse_args()
    counts = dict.fromkeys(SHAPES, args.calls) | {"enumeration": args.solutions}
    runs = [
        {"task": task, "solver": solver, "count": count}
        for task, count in counts.items()
        for _ in range(args.repeat)
        for solver in SOLVERS
    ]
    records = collect(args, run, runs)
    rows = []
    for task in dict.fromkeys(record["task"] for record in records):
        own = [record for record in records if record["task"] == task]
        if len({record["agreement"] for record in own if record["outcome"] == "done"}) > 1:
            sys.exit(f"FAILED: the solvers disagree on {task}")
        best = [min(r["seconds"] for r in own if r["solver"] == solver) for solver in SOLVERS]
        rows.append([task, own[0]["count"], *best, best[0] / best[2], best[1] / best[2]])
    print_table(["CPU seconds", "Count", *SOLVERS, *(f"{s} / {PEER}" for s in SOLVERS[:2])], rows)
    return exit_code(records)


if __name__ == "__main__":
    sys.exit(main())
