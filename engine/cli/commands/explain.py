"""`engine explain FILE -o page.html`."""

from __future__ import annotations

import os
from argparse import Namespace
from typing import Any

from engine import Engine
from engine.cli.support import options
from engine.cli.support.outputs import check_output
from engine.cli.support.stopping import INTERRUPTED, Stopper
from engine.formats.dimacs import read_dimacs
from engine.formats.text import printable
from engine.inspection.trace import LIMIT


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "explain",
        help="write a page that steps through the search",
        description="Solve a DIMACS CNF file, and write one HTML file that steps through the run.",
    )
    parser.add_argument("file", metavar="FILE", help="may be compressed; - is standard input")
    parser.add_argument("-o", "--output", required=True, metavar="PAGE", help="the file to write")
    parser.add_argument(
        "--beside",
        choices=("cdcl", "backjump", "chronological"),
        help="show a second strategy next to the first",
    )
    parser.add_argument(
        "--assume",
        type=int,
        nargs="+",
        default=[],
        metavar="LITERAL",
        help="make these the first decisions, and search only under them",
    )
    parser.add_argument("--all", action="store_true", help="go on through every solution")
    parser.add_argument(
        "--limit",
        type=options.positive,
        default=LIMIT,
        metavar="EVENTS",
        help=f"stop a run after this many events (default: {LIMIT})",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="vary the search")
    options.add_relaxed_option(parser)
    options.add_strategy_options(parser)
    parser.set_defaults(run=run)


def run(args: Namespace, stopper: Stopper) -> int:
    return 0 if stopper.attempt(lambda: write_page(args, stopper)) else INTERRUPTED


def write_page(args: Namespace, stopper: Stopper) -> None:
    from engine.explain import page

    strategy = options.strategy_from(args)
    check_output("--output", args.output, args.file)
    solver = Engine("inline", args.seed)
    solver.add_clauses(read_dimacs(args.file, args.relaxed))
    made = page(
        solver,
        strategy,
        beside=args.beside,
        assumptions=args.assume,
        all_solutions=args.all,
        limit=args.limit,
        title="standard input" if args.file == "-" else os.path.basename(args.file),
    )
    with stopper.held():
        made.save(args.output)
    cut = f"; the run was cut at {args.limit:,} events (see --limit)" if made.truncated else ""
    print(f"wrote {printable(args.output)}{cut}")
