"""When a search must stop.

Never compiled, on purpose: each call from compiled code into `expired` lets the interpreter run
signal handlers and other threads, which is how Ctrl-C and `interrupt()` get through.
"""

import math
from collections.abc import Callable
from time import monotonic

REPORT_EVERY = 0.25  # seconds


class Limits:
    def __init__(self) -> None:
        self.interrupted = False
        self.deadline = math.inf
        self.report: Callable[[], object] | None = None
        self.next_report = 0.0

    def watch(self, deadline: float | None, report: Callable[[], object] | None) -> None:
        self.deadline = math.inf if deadline is None else deadline
        self.report = report

    def expired(self) -> bool:
        now = monotonic()
        if self.report is not None and now >= self.next_report:
            self.next_report = now + REPORT_EVERY
            self.report()
        return self.interrupted or now >= self.deadline
