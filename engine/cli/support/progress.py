"""A long run's live counters."""

from __future__ import annotations

import shutil
import sys
from time import monotonic

from engine import Stats

QUIET_FOR = 0.5  # seconds, so that a short run shows nothing


class ProgressLine:
    """Pass it as `progress=`. It rewrites one line of standard error, if that is a terminal."""

    def __init__(self) -> None:
        self.enabled = sys.stderr is not None and sys.stderr.isatty()
        self.start = monotonic()
        self.width = 0  # of what is on the screen

    def __call__(self, stats: Stats, finished: float | None = None) -> None:
        elapsed = monotonic() - self.start
        if self.enabled and elapsed >= QUIET_FOR:
            share = "" if finished is None else f", {finished:.0%} done"
            line = (
                f"c {elapsed:.1f} s{share}: {stats.conflicts:,} conflicts, "
                f"{stats.decisions:,} decisions, {stats.propagations:,} propagations"
            )[: shutil.get_terminal_size().columns - 1]
            print(f"\r{line:{self.width}}", end="", file=sys.stderr, flush=True)
            self.width = len(line)

    def clear(self) -> None:
        """Call it before printing anything else."""
        if self.width:
            print(f"\r{'':{self.width + 2}}\r", end="", file=sys.stderr, flush=True)  # and any ^C
            self.width = 0

    def __enter__(self) -> ProgressLine:
        return self

    def __exit__(self, *error: object) -> None:
        self.clear()
