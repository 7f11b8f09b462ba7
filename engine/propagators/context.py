"""Which goal is running, for the few calls that are given no variable to find their engine by."""

from contextvars import ContextVar
from typing import Any

# The `Evidence` of the engine that is running a goal in this thread, or None.
running: ContextVar[Any] = ContextVar("running", default=None)
