"""`engine minizinc-config [DIR]`."""

from __future__ import annotations

import shlex
from argparse import Namespace
from pathlib import Path
from typing import Any

from engine.cli.support.stopping import INTERRUPTED, Stopper


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "minizinc-config",
        help="install engine as a MiniZinc solver",
        description="Write the solver configuration and the library of globals for MiniZinc.",
    )
    parser.add_argument(
        "folder", nargs="?", metavar="DIR", help="default: the folder that MiniZinc searches"
    )
    parser.add_argument(
        "--predicates",
        action="append",
        default=[],
        metavar="FILE",
        help="a Python file of @predicate functions, for every model to use",
    )
    parser.set_defaults(run=run)


def run(args: Namespace, stopper: Stopper) -> int:
    return 0 if stopper.attempt(lambda: configure(args)) else INTERRUPTED


def configure(args: Namespace) -> None:
    from engine.flatzinc.configuration import user_folder, write_configuration

    folder = user_folder() if args.folder is None else Path(args.folder)
    print(f"Wrote {write_configuration(folder, args.predicates)}. To solve a model:")
    path = "" if args.folder is None else f"MZN_SOLVER_PATH={shlex.quote(str(folder.absolute()))} "
    print(f"  {path}minizinc --solver engine model.mzn data.dzn")
