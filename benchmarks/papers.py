"""Table 1 of Robbins et al. and Bruynooghe's counts, beside the papers' figures.

    python benchmarks/papers.py CORPUS [--prolog INSTANCE ...]

CORPUS/table1 holds the ten SATLIB files. The exit code is 1 if a count misses the paper's.
`--prolog` with no instance leaves out SWI-Prolog.
"""

from __future__ import annotations

import argparse
import runpy
import sys
from pathlib import Path
from time import perf_counter

import engine
from engine import CDCL, Backjump, Engine
from engine.formats import read_dimacs

TABLE_1 = {  # decisions with no learning, and with 8-learning
    "CBS_k3_n100_m435_b90_127": (179_427, 56_329),
    "CBS_k3_n100_m435_b90_139": (193_247, 26_827),
    "flat175-17": (748_377, 107_066),
    "flat175-28": (471_521, 154_985),
    "flat200-20": (519_868, 39_674),
    "flat200-39": (None, 125_053),  # the paper's run timed out
    "uf100-0126": (248_581, 53_320),
    "uf100-015": (210_330, 24_676),
    "uuf100-0119": (634_568, 95_553),
    "uuf100-0120": (350_866, 67_868),
}
BRUYNOOGHE = {  # variables, values and boards: chronological, and with backjumping
    (16, 8, 2): (32_936, 4_015),
    (20, 10, 2): (75_950, 15_813),
    (8, 8, 1): (876, None),
}


def show(name: str, *cells: int | str | None) -> None:
    texts = [f"{cell:,}" if isinstance(cell, int) else cell or "-" for cell in cells]
    print(f"{name:25}", *(f"{text:>13}" for text in texts), flush=True)


def table_1(folder: Path) -> bool:
    show("Table 1, decisions", "chronological", "paper", "8, first UIP", "8, last UIP", "paper")
    learning = [CDCL(order="input", keep_below=8, learn=cut) for cut in ("first_uip", "last_uip")]
    agrees = True
    for name, (plain, learnt) in TABLE_1.items():
        formula = read_dimacs(folder / f"{name}.cnf")
        ours = engine.solve(formula, strategy="chronological").stats.decisions
        first, last = [engine.solve(formula, strategy=how).stats.decisions for how in learning]
        show(name, ours, plain, first, last, learnt)
        agrees &= plain in (ours, None) and first <= learnt
    return agrees


def bruynooghe() -> bool:
    problem = runpy.run_path(str(Path(__file__).parents[1] / "examples/bruynooghe.py"))["problem"]
    show("Bruynooghe, decisions", "chronological", "paper", "backjump", "paper", "look-ahead")
    strategies = (
        "chronological",
        "backjump",
        Backjump(forward_checking=True, order="smallest_domain"),
    )
    agrees = True
    for size, (plain, jumping) in BRUYNOOGHE.items():
        ours = [problem(*size)[0].solve(strategy=how).stats.decisions for how in strategies]
        name = f"problem{size[:2]}" if size[2] == 2 else "8 queens"
        show(name, ours[0], plain, ours[1], jumping, ours[2])
        agrees &= ours[0] == plain and jumping in (ours[1], None)
    return agrees


def against_prolog(folder: Path, names: list[str]) -> bool:
    """Ours includes loading the clauses and starting their generators; Prolog's is its search."""
    show("Generator watchers", "decisions", "SWI-Prolog", "seconds", "SWI-Prolog", "ratio")
    agrees = True
    for name in names:
        formula = read_dimacs(folder / f"{name}.cnf")
        start = perf_counter()
        solver = Engine("generator")
        solver.add_clauses(formula)
        decisions = solver.solve(strategy="chronological").stats.decisions
        seconds = perf_counter() - start
        prolog = engine.compare(formula, ["cdcl"], limit=1, prolog=True, quiet=True).rows[-1]
        times = f"{seconds:.2f}", f"{prolog.seconds:.2f}", f"{prolog.seconds / seconds:.1f}"
        show(name, decisions, prolog.decisions, *times)
        agrees &= decisions == prolog.decisions
    return agrees


def main() -> int:
    parser = argparse.ArgumentParser(description="The papers' tables, beside our counts.")
    parser.add_argument("corpus", type=Path)
    parser.add_argument(
        "--prolog",
        nargs="*",
        choices=TABLE_1,
        metavar="INSTANCE",
        default=["uf100-015"],
        help="those to time in SWI-Prolog (default: uf100-015)",
    )
    args = parser.parse_args()
    checks = [table_1(args.corpus / "table1"), bruynooghe()]
    if args.prolog:
        checks.append(against_prolog(args.corpus / "table1", args.prolog))
    return 0 if all(checks) else 1


if __name__ == "__main__":
    sys.exit(main())
