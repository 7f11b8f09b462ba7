"""Colour each graph with its chromatic number, and try to refute one colour fewer.

    python benchmarks/colouring.py CORPUS [--time-limit SECONDS]

CORPUS/colouring holds the graphs and chromatic.tsv. The exit code is 1 if a graph is not coloured
or an answer is wrong.
"""

from __future__ import annotations

import argparse
import csv
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from engine.formats.graph import read_graph


def color(path: Path, colours: int, limit: str) -> Any:
    flags = ["--json", "--colors", str(colours), "--time-limit", limit]
    command = [sys.executable, "-m", "engine", "color", str(path), *flags]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)


def main() -> int:
    parser = argparse.ArgumentParser(description="Colour the corpus's graphs.")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--time-limit", default="60", metavar="SECONDS")
    args = parser.parse_args()
    folder = args.corpus / "colouring"
    print(f"{'graph':20} {'K':>3} {'with K':>8} {'seconds':>8} {'K - 1':>8} {'seconds':>8}  by")
    right = True
    for row in csv.DictReader((folder / "chromatic.tsv").read_text().splitlines(), delimiter="\t"):
        path, least = folder / row["file"], int(row["chromatic_number"])
        enough, fewer = [color(path, k, args.time_limit) for k in (least, least - 1)]
        colours = enough["coloring"]
        right &= enough["colors"] == least and fewer["status"] != "SAT"
        right &= bool(colours) and all(
            colours[a - 1] != colours[b - 1] for a, b in read_graph(path).edges
        )
        cells = [f"{answer['status']:>8} {answer['seconds']:8.2f}" for answer in (enough, fewer)]
        how = "search" if fewer["stats"]["conflicts"] else "a clique"
        print(
            f"{path.stem:20} {least:3}", *cells, "", how * (fewer["status"] == "UNSAT"), flush=True
        )
    return 0 if right else 1


if __name__ == "__main__":
    sys.exit(main())
