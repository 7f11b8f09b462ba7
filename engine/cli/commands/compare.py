"""`engine compare FILE`."""

from __future__ import annotations

import json
from argparse import Namespace
from typing import Any

from engine import Cnf
from engine.cli.support import options
from engine.cli.support.messages import say
from engine.cli.support.stopping import INTERRUPTED, Stopper
from engine.comparing import LIMIT, STRATEGIES, Comparison
from engine.formats.dimacs import read_dimacs

GRACE = 1.0  # seconds past the limit, for a row to stop by itself and keep what it has found


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "compare",
        help="run a DIMACS CNF file under several strategies",
        description="Enumerate the solutions of a DIMACS CNF file under several strategies, and "
        "compare their work and their answers. At Ctrl-C, the finished rows are shown.",
    )
    parser.add_argument("file", metavar="FILE", help="may be compressed; - is standard input")
    parser.add_argument(
        "--strategy",
        action="append",
        choices=STRATEGIES,
        help="a row; may be given several times (default: all three)",
    )
    parser.add_argument("--prolog", action="store_true", help="add a row from SWI-Prolog")
    amount = parser.add_mutually_exclusive_group()
    amount.add_argument(
        "--limit",
        type=options.positive,
        default=LIMIT,
        metavar="N",
        help=f"stop each row after N solutions (default: {LIMIT})",
    )
    amount.add_argument("--all", action="store_true", help="find every solution")
    parser.add_argument(
        "--time-limit",
        type=options.seconds,
        metavar="SECONDS",
        help="for reading, and for each row",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    options.add_relaxed_option(parser)
    parser.set_defaults(run=run)


def run(args: Namespace, stopper: Stopper) -> int:
    formula = Cnf()
    seconds = None if args.time_limit is None else args.time_limit + GRACE

    def read() -> None:
        nonlocal formula
        formula = read_dimacs(args.file, args.relaxed)

    was_read = stopper.attempt(read, seconds)
    if stopper.signalled:
        return INTERRUPTED
    if not was_read:
        say("warning", "the time limit passed while the file was being read")
    limit = None if args.all else args.limit
    strategies = args.strategy or STRATEGIES
    comparison = Comparison(formula, strategies, limit, args.time_limit, args.prolog)
    while comparison.waiting and not stopper.signalled:
        left = len(comparison.waiting)
        if was_read:
            stopper.attempt(comparison.run_row, seconds)
        if len(comparison.waiting) == left and not stopper.signalled:
            comparison.give_up_row(args.time_limit if was_read else 0.0)
    table = comparison.table()
    print(json.dumps(table.as_dict()) if args.json else table)
    return INTERRUPTED if stopper.signalled else 0
