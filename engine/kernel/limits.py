"""When a search must stop.

Never compiled, on purpose: each call from compiled code into `expired` lets the interpreter run
signal handlers and other threads, which is how Ctrl-C and `interrupt()` get through.
"""

import math
import warnings
from collections.abc import Callable
from time import monotonic

REPORT_EVERY = 0.25  # seconds
GRACE = 0.05  # seconds for the present step to end, since abandoning it costs what was learnt
SLOW = 0.005  # seconds between polls, past which they come at every step of a goal
LONGEST_STRIDE = 32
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
        self.polled_at = 0.0
        self.stride = 1  # steps of goals between polls; a user's step may be slow
        self.stopped_at: float | None = None  # when a step first heard that it should stop
        # Literals made since the last answer for bounds that creep in small steps.
        self.creeping = 0

    def watch(self, deadline: float | None, report: Callable[[], object] | None) -> None:
        self.deadline = math.inf if deadline is None else deadline
        self.report = report
        self.stopped_at = None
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
        if now - self.polled_at > SLOW:
            self.stride = 1
        elif self.stride < LONGEST_STRIDE:
            self.stride += 1
        self.polled_at = now
        if self.report is not None and now >= self.next_report:
            self.next_report = now + REPORT_EVERY
            self.report()
        return self.interrupted or now >= self.deadline

    def is_overdue(self) -> bool:
        """Call once the search should have stopped."""
        if self.stopped_at is None:
            self.stopped_at = monotonic()
        return monotonic() > self.stopped_at + GRACE
