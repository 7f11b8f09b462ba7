"""`engine color FILE`."""

from __future__ import annotations

import json
from argparse import Namespace
from dataclasses import asdict
from typing import Any

from engine import Engine, Stats, Status
from engine.cli.support import options
from engine.cli.support.answers import EXIT_CODES, VERDICTS
from engine.cli.support.colouring import Colouring, TooLarge
from engine.cli.support.messages import say
from engine.cli.support.progress import ProgressLine
from engine.cli.support.stopping import Stopper, collect_briefly
from engine.formats.graph import read_graph


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "color",
        help="colour a DIMACS graph",
        description="Colour a DIMACS graph with K colours, or with as few as possible. "
        "At the time limit or Ctrl-C, the best colouring so far is shown.",
        epilog="Exit code: 10 coloured, 20 impossible, 0 unknown, 1 error.",
    )
    parser.add_argument("file", metavar="FILE", help="may be compressed; - is standard input")
    parser.add_argument(
        "--colors", type=options.positive, metavar="K", help="use at most K (default: the fewest)"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    options.add_relaxed_option(parser)
    options.add_engine_options(parser)
    options.add_strategy_options(parser)
    parser.set_defaults(run=run)


def run(args: Namespace, stopper: Stopper) -> int:
    strategy = options.strategy_from(args)
    status = Status.UNKNOWN
    known: Colouring | None = None

    def work() -> None:
        nonlocal status, known
        with ProgressLine() as progress:
            known = Colouring(
                read_graph(args.file, args.relaxed),
                strategy,
                lambda: Engine(args.watchers, args.seed),
                lambda: {"time_limit": stopper.remaining(), "progress": progress},
            )
            if args.colors is None:
                known.minimise()
            else:
                in_order = args.strategy != "cdcl" or args.order == "input"
                status = known.colour_with(args.colors, break_symmetry=not in_order)

    collect_briefly()
    try:
        stopper.attempt(work, args.time_limit)
    except TooLarge as error:
        if args.colors is not None:
            raise
        say("warning", error)
    if known is not None and known.best is not None:
        status = Status.SAT
    answer = summary(status, known, stopper.elapsed())
    print(json.dumps(answer) if args.json else "\n".join(as_lines(answer)))
    return EXIT_CODES[status]


def summary(status: Status, known: Colouring | None, seconds: float) -> dict[str, Any]:
    found = known if status is Status.SAT else None
    return {
        "status": status.name,
        "colors": found and found.used,
        "coloring": found and found.best,
        "lower_bound": known.lower if known else 0,
        "optimal": found is not None and found.used == found.lower,
        "stats": asdict(known.stats if known else Stats()),
        "seconds": round(seconds, 3),
    }


def as_lines(answer: dict[str, Any]) -> list[str]:
    stats, lower = answer["stats"], answer["lower_bound"]
    work = f"{stats['decisions']} decisions, {stats['conflicts']} conflicts"
    lines = [f"c {work}, {answer['seconds']:.2f} s"]
    if answer["colors"] is not None:
        fewest = ", the fewest possible" if answer["optimal"] else ""
        lines.append(f"c {answer['colors']} colour{'s' * (answer['colors'] != 1)}{fewest}")
    if lower > 1 and not answer["optimal"]:
        lines.append(f"c at least {lower} colours are needed")
    lines.append(f"s {VERDICTS[Status[answer['status']]]}")
    return lines + [f"v {v} {colour}" for v, colour in enumerate(answer["coloring"] or (), 1)]
