"""A long run: its live counters, and its time limit."""

from __future__ import annotations

import shutil
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import NoReturn

from engine import SearchStopped, Stats

QUIET_FOR = 0.5  # seconds, so that a short run shows nothing
LONGEST_ALARM = 1e8  # seconds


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


class Deadline:
    """A time limit that counts from now, so that it covers reading as well as searching."""

    def __init__(self, limit: float | None) -> None:
        self.start, self.limit = monotonic(), limit

    def elapsed(self) -> float:
        return monotonic() - self.start

    def remaining(self) -> float | None:
        return None if self.limit is None else max(0.0, self.limit - self.elapsed())

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Stop code that watches no clock with `SearchStopped`, where the system has alarms."""
        remaining = self.remaining()
        in_main_thread = threading.current_thread() is threading.main_thread()
        if not (remaining and in_main_thread and hasattr(signal, "setitimer")):
            yield
            return
        previous = signal.signal(signal.SIGALRM, expire)
        try:
            signal.setitimer(signal.ITIMER_REAL, min(remaining, LONGEST_ALARM))
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, previous)


def expire(*_: object) -> NoReturn:
    raise SearchStopped("the time limit has passed")
