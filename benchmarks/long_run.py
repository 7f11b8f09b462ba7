"""Memory over a long search: random 3-SAT at the threshold, far too large to finish."""

import sys
import time

from harness import arguments, collect, exit_code, peak_memory, print_table
from instances import random_3sat

from engine import Engine

SAMPLES = 10


def search(timer, watchers, length):
    solver = Engine(watchers)
    solver.add_clauses(random_3sat(600, 2700))
    samples = []

    def sample(stats):
        if time.monotonic() - start >= (len(samples) + 1) * length / SAMPLES:
            samples.append([round(time.monotonic() - start), stats.conflicts, peak_memory() / 1e6])

    with timer:
        start = time.monotonic()
        solver.solve(time_limit=length + 1, progress=sample)
    return {"samples": samples}


def main():
    parser = arguments(__doc__, limit=3600)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--watchers", nargs="+", default=["inline", "generator"])
    args = parser.parse_args()
    runs = [{"watchers": watchers, "length": args.seconds} for watchers in args.watchers]
    records = collect(args, search, runs)
    for record in records:
        print_table(
            [f"Seconds, {record['watchers']}", "Conflicts", "Peak, MB"], record.get("samples", [])
        )
    return exit_code(records)


if __name__ == "__main__":
    sys.exit(main())
