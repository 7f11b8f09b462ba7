"""`engine compare FILE`."""

from __future__ import annotations

import json
from argparse import Namespace
from typing import Any

from engine.cli import INTERRUPTED, options
from engine.comparing import LIMIT, STRATEGIES, StrategyTable, runs
from engine.formats.dimacs import read_dimacs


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
        "--time-limit", type=options.seconds, metavar="SECONDS", help="for each row"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    options.add_relaxed_option(parser)
    parser.set_defaults(run=run)


def run(args: Namespace) -> int:
    formula = read_dimacs(args.file, args.relaxed)
    limit = None if args.all else args.limit
    table, code = StrategyTable([]), 0
    try:
        for row in runs(formula, args.strategy or STRATEGIES, limit, args.time_limit, args.prolog):
            table.rows.append(row)
    except KeyboardInterrupt:
        code = INTERRUPTED
    print(json.dumps(table.as_dict()) if args.json else table)
    return code
