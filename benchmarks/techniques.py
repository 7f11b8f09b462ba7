"""What each technique of CDCL is worth: the speed set again, with one of them taken out.

A ratio above 1 means that the technique pays. Satisfiable files vary much with the seed, so they
are given apart.
"""

import dataclasses
import sys

from harness import arguments, collect, exit_code, geometric_mean, print_table
from instances import add_corpus_arguments, check_answer, family, listed

from engine import Engine
from engine.formats import read_dimacs

NEVER = 10**9
WITHOUT = {
    "nothing": {},
    "tiers by glue": {"core_glue": 0, "useful_glue": 0},
    "stable mode": {"first_mode": NEVER},
    "bias between modes": {"stable_bias": 1},
    "target phases": {"target_phases": False},
    "rephasing": {"rephase_interval": NEVER},
    "local search": {"walk_effort": 0},
    "reason-side bumping": {"bump_reasons": False},
    "subsumption": {"subsume": False},
    "variable elimination": {"eliminate": False},
    "equivalent literals": {"equivalences": False},
    "vivification": {"vivify_effort": 0},
}


def solve(timer, path, answer, without, seed):
    formula = read_dimacs(path)
    with timer:
        solver = Engine("inline", seed)
        solver._work.tuning = dataclasses.replace(solver._work.tuning, **WITHOUT[without])
        solver.add_clauses(formula)
        result = solver.solve()
    check_answer(formula, answer, result.model if result else None)


def report(records):
    groups = {
        "All": lambda r: True,
        "SAT": lambda r: r["answer"] == "SAT",
        "UNSAT": lambda r: r["answer"] == "UNSAT",
        "Application": lambda r: family(r["path"]) == "application",
    }

    def mean(without, wanted):
        return geometric_mean(
            r["seconds"] for r in records if r["without"] == without and wanted(r)
        )

    names = [name for name in dict.fromkeys(r["without"] for r in records) if name != "nothing"]
    print_table(
        ["Time without", *groups],
        [[name, *(mean(name, g) / mean("nothing", g) for g in groups.values())] for name in names],
    )


def main():
    parser = arguments(__doc__, limit=10)
    add_corpus_arguments(parser)
    parser.add_argument("--without", nargs="+", choices=WITHOUT, default=WITHOUT)
    parser.add_argument("--seeds", nargs="+", type=int, default=[0])
    args = parser.parse_args()
    runs = [
        {"path": row["path"], "answer": row["answer"], "without": without, "seed": seed}
        for row in listed(parser, args)
        if row["speed_set"]
        for seed in args.seeds
        for without in dict.fromkeys(["nothing", *args.without])
    ]
    records = collect(args, solve, runs)
    report(records)
    return exit_code(records)


if __name__ == "__main__":
    sys.exit(main())
