"""One goal as a part of another. It is not compiled, so that an error can find the user's line."""

from collections.abc import Generator
from typing import Any


def in_place(goal: Any) -> Generator[Any, Any, Any]:
    """The steps of a goal and of its last calls. Gives what the last of them returns."""
    result = goal
    while type(result) is type(goal):
        result._used = True
        result = yield from result._start()
    return result
