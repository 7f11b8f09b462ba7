"""When a search must stop.

Never compiled, on purpose: each call from compiled code into `expired` lets the interpreter run
signal handlers and other threads, which is how Ctrl-C and `interrupt()` get through.
"""

import math
import warnings
from collections.abc import Callable
from time import monotonic

REPORT_EVERY = 0.25  # seconds
MOST_CREEPING = 100_000  # literals, about 100 MB
CREEPING = (
    "the bounds of {!r} keep moving by short steps over a wide domain, and each step takes memory; "
    "give it a smaller domain"
)


class Limits:
    def __init__(self) -> None:
        self.interrupted = False
        self.deadline = math.inf
        self.report: Callable[[], object] | None = None
        self.next_report = 0.0
        self.creeping = 0  # literals made for such steps since the last answer

    def watch(self, deadline: float | None, report: Callable[[], object] | None) -> None:
        self.deadline = math.inf if deadline is None else deadline
        self.report = report
        self.creeping = 0

    def creep(self, variable: object) -> None:
        """Count a literal that was made for one more of very many steps of a bound."""
        self.creeping += 1
        if self.creeping == MOST_CREEPING:
            self.interrupted = True
            message = "the search has stopped: " + CREEPING.format(variable)
            warnings.warn(message, RuntimeWarning, stacklevel=1)
        elif self.creeping > 2 * MOST_CREEPING:  # stepping by hand takes no interruption
            self.creeping = 0
            raise MemoryError(CREEPING.format(variable))

    def expired(self) -> bool:
        now = monotonic()
        if self.report is not None and now >= self.next_report:
            self.next_report = now + REPORT_EVERY
            self.report()
        return self.interrupted or now >= self.deadline
