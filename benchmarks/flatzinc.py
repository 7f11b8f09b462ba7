"""Solve each FlatZinc file of a folder, and compare all its solutions with those expected.

    python benchmarks/flatzinc.py FOLDER

`NAME.expected` lists the solutions of `NAME.fzn` in any order. With none, it is unsatisfiable.
"""

import argparse
import io
import sys
from pathlib import Path
from time import perf_counter

sys.path[0] = str(Path(__file__).resolve().parent.parent)

from engine.formats.flatzinc import solve_flatzinc  # noqa: E402


def answer(text):
    *solutions, verdict = text.replace(" ", "").split("----------")
    return sorted(sorted(solution.split()) for solution in solutions), verdict.strip()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=20, metavar="SECONDS")
    args = parser.parse_args()
    models = sorted(args.folder.glob("*.fzn"))
    if not models:
        parser.error(f"{args.folder} has no .fzn file")
    right = 0
    for model in models:
        listed = model.with_suffix(".expected")
        expected = answer(listed.read_text() if listed.exists() else "=====UNSATISFIABLE=====")
        output, start = io.StringIO(), perf_counter()
        solve_flatzinc(model, output, all_solutions=True, time_limit=args.time_limit)
        seconds, found = perf_counter() - start, answer(output.getvalue())
        right += found == expected
        verdict = "right" if found == expected else "WRONG"
        print(f"{model.name:32} {len(found[0]):6} solutions {seconds:8.3f} s  {verdict}")
    print(f"{right} of {len(models)} give exactly the expected solutions")
    return int(right < len(models))


if __name__ == "__main__":
    sys.exit(main())
