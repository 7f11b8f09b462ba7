"""Time and memory against the size of a formula.

The formulas are uniform random 3-SAT at four clauses to a variable, which is as unkind to caches as
a formula can be. "Load" is from a DIMACS file to an engine that is ready to search. "Search" is
from clauses in memory through some conflicts, beside CaDiCaL 1.9.5. Memory is the growth of the
process at its peak, so for "load" it includes the formula as it was read.
"""

import sys
import tempfile
from pathlib import Path

from harness import arguments, collect, exit_code, print_table
from instances import random_3sat
from pysat.solvers import Cadical195

from engine import Cnf, Engine
from engine.formats import read_dimacs, write_dimacs

WATCHERS = ("inline", "generator")


def run(timer, path, clauses, solver, conflicts):
    if not conflicts:
        with timer:
            loaded = Engine(solver)
            loaded.add_clauses(read_dimacs(path))
        assert len(loaded.clauses) == clauses
        return
    formula = read_dimacs(path)
    with timer:
        if solver in WATCHERS:
            ours = Engine(solver)
            ours.add_clauses(formula)
            ours.solve(conflict_limit=conflicts)
        else:
            peer = Cadical195(bootstrap_with=formula)
            peer.conf_budget(conflicts)
            peer.solve_limited()


def runs(args, folder):
    for size in sorted({*args.sizes, args.search_size}):
        path = str(Path(folder, f"{size}.cnf"))
        write_dimacs(Cnf(random_3sat(size // 4, size)), path)
        common = {"path": path, "clauses": size}
        if size in args.sizes:
            yield from (common | {"solver": solver, "conflicts": 0} for solver in WATCHERS)
        if size == args.search_size:
            for solver in (*WATCHERS, "cadical195"):
                yield common | {"solver": solver, "conflicts": args.conflicts}


def report(records):
    done = [record for record in records if record["outcome"] == "done"]
    rows = []
    for solver in WATCHERS:
        loads = [r for r in done if r["solver"] == solver and not r["conflicts"]]
        for before, now in zip([None, *loads], loads, strict=False):
            growth = [
                now[key] / before[key] if before and before[key] else "-"
                for key in ("seconds", "grown")
            ]
            rows.append([solver, now["clauses"], *cost(now), *growth])
    costs = ["Clauses", "CPU, s", "MB", "Bytes a clause"]
    print_table(["Load", *costs, "Time, x the last", "Memory, x the last"], rows)
    searches = {record["solver"]: record for record in done if record["conflicts"]}
    peer = searches.get("cadical195")
    print_table(
        ["Search", *costs, "Memory / CaDiCaL's"],
        [
            [solver, r["clauses"], *cost(r), r["grown"] / peer["grown"] if peer else "-"]
            for solver, r in searches.items()
        ],
    )
    for record in records:
        if record["outcome"] == "timeout":
            print(f"Timed out: {record['solver']} on {record['clauses']:,} clauses")


def cost(record):
    return record["seconds"], record["grown"] / 1e6, record["grown"] // record["clauses"]


def main():
    parser = arguments(__doc__, limit=300)
    parser.add_argument("--sizes", nargs="+", type=int, default=[10**5, 10**6, 10**7])
    parser.add_argument("--search-size", type=int, default=10**6, metavar="CLAUSES")
    parser.add_argument("--conflicts", type=int, default=2_000)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        records = collect(args, run, runs(args, folder))
    report(records)
    return exit_code(records)


if __name__ == "__main__":
    sys.exit(main())
