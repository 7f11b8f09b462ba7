"""Who may change an engine just now.

One thread at a time is in an operation. While it is, the engine runs two kinds of user code. Goals
and orders run where its state is whole, and may make literals. A callback, such as `progress`, can
run in the middle of any step, so it may only read, as may any other thread.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import cython

from engine.kernel.errors import EngineError

if not cython.compiled:
    from engine.kernel.memory import Flag, Int, Thread, this_thread


class Access:
    def __init__(self) -> None:
        self.thread: Thread = 0  # the one that is in an operation, if any
        self.callbacks: Int = 0  # how many are running, one inside another

    def is_inside(self) -> Flag:
        """Whether the caller was itself called by this engine, and not as a callback."""
        return self.thread == this_thread() and not self.callbacks

    def is_elsewhere(self) -> Flag:
        """Whether another thread is in an operation."""
        return self.thread != 0 and self.thread != this_thread()

    def refusal(self) -> EngineError:
        if self.thread != this_thread():
            return EngineError(
                "this engine is busy in another thread; from here, only read its variables or "
                "call interrupt()"
            )
        return EngineError(
            "this engine is in the middle of a search; a callback may read variables and call "
            "interrupt(), so make any literal that it needs beforehand"
        )

    def change(self, action: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        """Make a small change as an operation of its own."""
        # No call lies between the test and the claim, so no thread or signal can come between.
        thread: Thread = this_thread()
        if self.thread:
            raise self.refusal()
        try:
            self.thread = thread
            return action(*arguments)
        finally:
            self.thread = 0

    def call_back(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        """Run user code that may only read."""
        callbacks: Int = self.callbacks
        try:
            self.callbacks = callbacks + 1
            return function(*arguments)
        finally:
            self.callbacks = callbacks
