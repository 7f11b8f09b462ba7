"""`engine solve FILE`."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from engine import Cnf, Engine, SearchStopped, Stats, Status
from engine.cli import options
from engine.cli.answers import EXIT_CODES, Answer, JsonAnswer, TextAnswer
from engine.cli.commands import flatzinc
from engine.cli.progress import Deadline, ProgressLine
from engine.formats.dimacs import read_dimacs
from engine.inspection.trace import LIMIT


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "solve",
        help="solve a DIMACS CNF or FlatZinc file",
        description="Solve a DIMACS CNF file, checking each model against it, or a .fzn file.",
        epilog="Exit code: 10 satisfiable, 20 unsatisfiable, 0 unknown or FlatZinc, 1 error.",
    )
    parser.add_argument("file", metavar="FILE", help="may be compressed; - is standard input")
    parser.add_argument("-a", "--all", action="store_true", help="print each solution when found")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--proof", metavar="FILE", help="write a DRAT proof, as text")
    parser.add_argument("--trace", action="store_true", help="print each step of the search")
    parser.add_argument(
        "--trace-limit",
        type=options.positive,
        default=LIMIT,
        metavar="EVENTS",
        help=f"end the trace after this many events (default: {LIMIT})",
    )
    options.add_relaxed_option(parser)
    options.add_engine_options(parser)
    options.add_strategy_options(parser)
    flatzinc.add_flags(parser)
    parser.set_defaults(run=run)


def run(args: Namespace) -> int:
    if flatzinc.is_wanted(args):
        return flatzinc.run(args)
    options.strategy_from(args)  # a mistake in the flags is reported before a long read
    options.check_output("--proof", args.proof, args.file)
    answer = (JsonAnswer if args.json else TextAnswer)(args.all)
    deadline = Deadline(args.time_limit)
    solver = None
    try:
        with deadline.enforced():
            formula = read_dimacs(args.file, args.relaxed)
            solver = Engine(args.watchers, args.seed, proof=args.proof)
            solver.add_clauses(formula)
        status = search(solver, formula, args, deadline, answer)
    except (KeyboardInterrupt, SearchStopped):
        status = Status.UNKNOWN
    answer.finish(status, Stats() if solver is None else solver.stats, deadline.elapsed())
    return EXIT_CODES[status]


def search(
    solver: Engine, formula: Cnf, args: Namespace, deadline: Deadline, answer: Answer
) -> Status:
    with ProgressLine() as progress, tracing(solver, args):
        how: dict[str, Any] = {
            "strategy": options.strategy_from(args),
            "time_limit": deadline.remaining(),
            "progress": None if args.trace else progress,
        }
        if not args.all:
            result = solver.solve(**how)
            if result.status is Status.SAT:
                answer.add(formula, result.model)
            return result.status
        for result in solver.solutions(range(1, formula.variables + 1), **how):
            progress.clear()
            answer.add(formula, result.model)
        return Status.SAT if answer.count else Status.UNSAT


@contextmanager
def tracing(solver: Engine, args: Namespace) -> Iterator[None]:
    if not args.trace:
        yield
        return
    file = sys.stderr if args.json else sys.stdout
    trace = solver.trace(args.trace_limit, lambda event: print("c", event, file=file))
    try:
        with trace:
            yield
    finally:
        if trace.truncated:
            print(f"c the trace was cut at {trace.limit} events (see --trace-limit)", file=file)
