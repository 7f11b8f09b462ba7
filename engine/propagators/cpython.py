"""Things that CPython's C interface does faster than Python can.

Never compiled: like `kernel/memory.py`, it is stood in for by its `.pxd`.
"""

import sys
from types import CodeType
from typing import Any


def user_code() -> CodeType:
    """Of the function that called `imply` or the like, for use in `announce`."""
    return sys._getframe(3).f_code


def user_instruction() -> int:
    return sys._getframe(3).f_lasti


def resume(generator: Any, given: object, end: object) -> Any:
    """What a generator yields when it is sent something, or `end` if it returns."""
    try:
        return generator.send(given)
    except StopIteration:
        return end


def is_unshared(item: object) -> bool:
    """Whether just one reference to it is left, so that its holder may reuse it. May say no."""
    return False


def prefetch_object(item: object) -> None:
    """Hint that a small object will be used soon."""


def prefetch_items(items: tuple[object, ...]) -> None:
    """The same, for each item."""


def hold_collector() -> bool:
    """Put off garbage collection, for a loop in which no Python code or other thread can run."""
    return False


def release_collector(held: bool) -> None:
    """Call with what `hold_collector` returned."""


def read_as_fast_as(subclass: type, base: type) -> None:
    """A subclass of a built-in container looks `[]` and `in` up by name each time. End that."""
