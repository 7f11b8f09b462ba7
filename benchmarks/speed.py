"""The speed set, beside MiniSat 2.2, Glucose 4 and CaDiCaL 1.9.5 from PySAT.

Every solver is given the same ready Python lists, and is timed from there to its answer and model.
A time-out counts as twice the limit. The peers have no seed, so they run once on each copy.
"""

import sys
from collections import defaultdict

from harness import arguments, collect, exit_code, geometric_mean, print_table
from instances import add_corpus_arguments, check_answer, family, listed, shuffled
from pysat.solvers import Cadical195, Glucose4, Minisat22

import engine
from engine.formats import read_dimacs

OURS = ("inline", "generator")
PEERS = {"minisat22": Minisat22, "glucose4": Glucose4, "cadical195": Cadical195}


def solve(timer, path, answer, solver, seed, copy):
    clauses = list(read_dimacs(path))
    if copy:
        clauses = shuffled(clauses, copy)
    with timer:
        if solver in PEERS:
            peer = PEERS[solver](bootstrap_with=clauses)
            model = peer.get_model() if peer.solve() else None
        else:
            result = engine.solve(clauses, watchers=solver, seed=seed)
            model = result.model if result else None
    check_answer(clauses, answer, model)
    conflicts = peer.accum_stats()["conflicts"] if solver in PEERS else result.stats.conflicts
    return {"conflicts": conflicts}


class Times:
    """For each solver and each copy of a file, the geometric mean over the seeds."""

    def __init__(self, records):
        runs = defaultdict(lambda: defaultdict(list))
        for record in records:
            runs[record["path"], record["copy"]][record["solver"]].append(record["seconds"])
        self.solvers = list(dict.fromkeys(record["solver"] for record in records))
        self.table = {
            instance: {solver: geometric_mean(seconds) for solver, seconds in row.items()}
            for instance, row in runs.items()
            if len(row) == len(self.solvers)  # a run that was cut short leaves a row unfinished
        }
        self.peers = [solver for solver in self.solvers if solver in PEERS]
        if len(self.peers) > 1:
            for row in self.table.values():
                row["best peer"] = min(row[peer] for peer in self.peers)
            self.peers.append("best peer")

    def mean(self, solver, wanted=lambda path, copy: True):
        return geometric_mean(row[solver] for key, row in self.table.items() if wanted(*key))

    def pairs(self):
        ours = [solver for solver in OURS if solver in self.solvers]
        return [(a, b) for a in ours[:1] for b in self.peers] + [(a, ours[0]) for a in ours[1:]]

    def ratios(self, wanted=lambda path, copy: True):
        return [self.mean(a, wanted) / self.mean(b, wanted) for a, b in self.pairs()]


def report(records):
    times = Times(records)
    paths = sorted({path for path, _ in times.table})
    print_table(
        ["CPU seconds", *times.solvers],
        [
            [path.rpartition("/")[2][:40]]
            + [times.mean(solver, lambda p, _, path=path: p == path) for solver in times.solvers]
            for path in paths
        ],
    )
    print_table(
        ["Solver", "Geometric mean, s", "Time-outs", "Mean peak, MB", "Mean growth, MB"],
        [[solver, times.mean(solver), *costs(records, solver)] for solver in times.solvers],
    )
    rows = [["all", *times.ratios()]]
    for name in sorted({family(path) for path in paths}):
        rows.append([name, *times.ratios(lambda path, _, name=name: family(path) == name)])
    for copy in several(records, "copy"):
        label = f"shuffle {copy}" if copy else "as published"
        rows.append([label, *times.ratios(lambda _, c, copy=copy: c == copy)])
    for seed in several(records, "seed"):
        seeded = Times([record for record in records if record["seed"] in (seed, None)])
        rows.append([f"seed {seed}", *seeded.ratios()])
    print_table(["Ratio", *(f"{a} / {b}" for a, b in times.pairs())], rows)


def costs(records, solver):
    """Memory is compared on the files that every run finished. The peak includes the lists."""
    unfinished = {record["path"] for record in records if record["outcome"] != "done"}
    own = [record for record in records if record["solver"] == solver]
    done = [record for record in own if record["path"] not in unfinished]
    memory = [geometric_mean(max(r[key], 1e5) / 1e6 for r in done) for key in ("peak", "grown")]
    return sum(record["outcome"] == "timeout" for record in own), *memory


def several(records, key):
    values = sorted({record[key] for record in records} - {None})
    return values if len(values) > 1 else []


def main():
    parser = arguments(__doc__)
    add_corpus_arguments(parser)
    everyone = [*OURS, *PEERS]
    parser.add_argument("--solvers", nargs="+", choices=everyone, default=everyone)
    parser.add_argument("--seeds", nargs="+", type=int, default=[0])
    parser.add_argument(
        "--copies", nargs="+", type=int, default=[0], help="0 is as published; others are shuffled"
    )
    args = parser.parse_args()
    runs = [
        {"path": row["path"], "answer": row["answer"], "solver": solver, "seed": seed, "copy": copy}
        for row in listed(parser, args)
        if row["speed_set"]
        for copy in args.copies
        for solver in args.solvers
        for seed in (args.seeds if solver in OURS else [None])
    ]
    records = collect(args, solve, runs)
    report(records)
    return exit_code(records)


if __name__ == "__main__":
    sys.exit(main())
