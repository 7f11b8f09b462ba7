"""Two things that CPython's C interface does faster than Python can.

Never compiled: like `kernel/memory.py`, it is stood in for by its `.pxd`.
"""

import sys
from types import CodeType


def user_code() -> CodeType:
    """Of the function that called `imply` or the like, for use in `announce`."""
    return sys._getframe(3).f_code


def user_instruction() -> int:
    return sys._getframe(3).f_lasti


def read_as_fast_as(subclass: type, base: type) -> None:
    """A subclass of a built-in container looks `[]` and `in` up by name each time. End that."""
