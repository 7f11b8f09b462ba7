"""`engine flatzinc FILE`, which the MiniZinc driver runs. `engine solve` comes here for `.fzn`."""

from __future__ import annotations

import gc
import re
import signal
import sys
import threading
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from engine.cli.progress import LONGEST_ALARM

FLAGS = {
    "count": "-n",
    "intermediate": "-i",
    "free_search": "-f",
    "fixed_search": "--fixed-search",
    "milliseconds": "-t",
    "random_seed": "-r",
    "statistics": "-s",
    "predicates": "--predicates",
}
NOT_FOR_FLATZINC = ("json", "proof", "relaxed", "learn", "keep_below", "order", "trace")
YOUNG_OBJECTS = 100_000  # a model is millions of objects, and few of them are ever garbage


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "flatzinc",
        help="solve a FlatZinc file, whatever its name",
        description="Solve a FlatZinc file, with MiniZinc's standard flags and output.",
        epilog="Exit code: 0 for any answer, 1 for an error.",
    )
    parser.add_argument("file", metavar="FILE", help="may be compressed; - is standard input")
    parser.add_argument("-a", "--all", action="store_true", help="print every solution")
    add_flags(parser)
    parser.set_defaults(run=run, time_limit=None, seed=0, watchers="inline", strategy="cdcl")


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("FlatZinc").add_argument
    add("-n", dest="count", type=natural, metavar="N", help="stop after N solutions (0: all)")
    add("-i", dest="intermediate", action="store_true", help="print each better solution")
    add("-f", dest="free_search", action="store_true", help="ignore the search annotations")
    add("--fixed-search", action="store_true", help="follow the search annotations throughout")
    add("-t", dest="milliseconds", type=natural, metavar="MS", help="time limit (0: none)")
    add("-r", dest="random_seed", type=int, metavar="SEED", help="vary the search")
    add("-s", dest="statistics", action="store_true", help="print statistics")
    add("--predicates", action="append", metavar="FILE", help="Python with @predicate functions")


def natural(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(f"expected 0 or a positive integer, found {text!r}")
    return min(int(text), 2**62)


def is_wanted(args: Namespace) -> bool:
    """Whether `engine solve` was given FlatZinc. If it was not, FlatZinc's flags are refused."""
    if re.search(r"\.fzn(\.(gz|bz2|xz))?\Z", args.file, re.IGNORECASE):
        return True
    for name, flag in FLAGS.items():
        if getattr(args, name) is not None and getattr(args, name) is not False:
            raise ValueError(f"{flag} is for FlatZinc: a .fzn file, or `engine flatzinc FILE`")
    return False


def run(args: Namespace) -> int:
    from engine.formats.flatzinc.predicates import by_name, predicates_in
    from engine.formats.flatzinc.solving import Options, Session

    for name in NOT_FOR_FLATZINC + ("strategy",) * (args.strategy != "cdcl"):
        if getattr(args, name, None):
            raise ValueError(f"--{name.replace('_', '-')} is not for FlatZinc")
    if args.free_search and args.fixed_search:
        raise ValueError("-f and --fixed-search ask for opposite things")
    options = Options(
        all_solutions=args.all or args.count == 0,
        count=args.count or None,
        intermediate=args.intermediate,
        search="free" if args.free_search else "fixed" if args.fixed_search else "mixed",
        time_limit=args.milliseconds / 1000 if args.milliseconds else args.time_limit,
        seed=args.seed if args.random_seed is None else args.random_seed,
        statistics=args.statistics,
        watchers=args.watchers,
    )
    paths = dict.fromkeys(filter(None, args.predicates or ()))
    predicates = by_name([function for path in paths for function in predicates_in(path)])
    session = Session(options, predicates, sys.stdout)
    thresholds = gc.get_threshold()
    gc.set_threshold(YOUNG_OBJECTS)
    try:
        with stopping(session.stop, options.time_limit):
            session.run(args.file)
    finally:
        gc.set_threshold(*thresholds)
    return 0


@contextmanager
def stopping(stop: Callable[[], None], limit: float | None) -> Iterator[None]:
    """Call `stop` on SIGINT, on SIGTERM and at the limit. After one, Ctrl-C has its usual force."""

    def handle(number: int, frame: object) -> None:
        if number == signal.SIGINT:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        stop()

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    alarm = limit if hasattr(signal, "setitimer") else None
    numbers = [signal.SIGINT, signal.SIGTERM, *([signal.SIGALRM] if alarm else [])]
    previous = {number: signal.signal(number, handle) for number in numbers}
    try:
        if alarm:
            signal.setitimer(signal.ITIMER_REAL, min(alarm, LONGEST_ALARM))
        yield
    finally:
        if alarm:
            signal.setitimer(signal.ITIMER_REAL, 0)
        for number, handler in previous.items():
            signal.signal(number, handler)
