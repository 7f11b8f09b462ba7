"""The `engine` command.

A command reports a user's mistake by raising `ValueError` (such as `FormatError`), `OSError`,
`ImportError` or `EngineError`. Each becomes one line on standard error and exit code 1. A warning
becomes one line too. Set ENGINE_TRACEBACK=1 to see where an error was raised.
"""

from __future__ import annotations

import argparse
import os
import pkgutil
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import engine
from engine.cli import commands
from engine.formats.text import FormatWarning, printable

__all__ = ["main"]

ERROR = 1
INTERRUPTED = 130  # what a shell reports for SIGINT
CLOSED_PIPE = 141  # and for SIGPIPE


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see `{self.prog} --help`)")


def make_parser() -> Parser:
    parser = Parser(prog="engine", description=engine.__doc__)
    mode = "compiled" if engine.COMPILED else "interpreted"
    version = f"engine {engine.__version__} ({mode})"
    parser.add_argument("--version", action="version", version=version)
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").add_parser(subparsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and give its exit code."""
    if sys.stdout is None:
        say("error", "standard output is closed")
        return ERROR
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", FormatWarning)
            warnings.showwarning = lambda message, *_, **__: say("warning", message)
            code = dispatch(argv)
        sys.stdout.flush()
    except BrokenPipeError:
        discard_output()
        return CLOSED_PIPE
    except KeyboardInterrupt:
        return INTERRUPTED
    except (ValueError, OSError, ImportError, MemoryError, engine.EngineError) as error:
        if os.environ.get("ENGINE_TRACEBACK"):
            raise
        say("error", describe(error))
        try:
            sys.stdout.flush()
        except OSError:
            discard_output()
        return ERROR
    return code


def dispatch(argv: Sequence[str] | None) -> int:
    try:
        args = make_parser().parse_args(argv)
    except SystemExit:  # after --help or --version
        return 0
    return int(args.run(args))


def describe(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error)


def say(kind: str, message: object) -> None:
    if sys.stderr is not None:  # or else `print` would mix it into the answer
        print(f"engine: {kind}: {printable(str(message))}", file=sys.stderr)


def discard_output() -> None:
    """Python flushes standard output as it exits, which would fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
