"""Things that CPython's C interface does faster than Python can.

Never compiled: like `kernel/memory.py`, it is stood in for by its `.pxd`.
"""

from types import CodeType
from typing import Any

from engine.kernel.errors import user_frame


def user_code() -> CodeType | None:
    """Of the function that called `imply` or the like."""
    frame = user_frame()
    return None if frame is None else frame.f_code


def user_instruction() -> int:
    frame = user_frame()
    return 0 if frame is None else frame.f_lasti


def resume(generator: Any, given: object, end: Any) -> Any:
    """What a generator yields when sent something. If it returns: `end`, given its `result`."""
    try:
        return generator.send(given)
    except StopIteration as stop:
        end.result = stop.value
        return end


def prefetch_object(item: object) -> None:
    """Hint that a small object will be used soon."""


def prefetch_items(items: tuple[object, ...]) -> None:
    """The same, for each item."""


def hold_collector() -> bool:
    """Put off garbage collection, for a loop in which no Python code or other thread can run."""
    return False


def release_collector(held: bool) -> None:
    """Call with what `hold_collector` returned."""
