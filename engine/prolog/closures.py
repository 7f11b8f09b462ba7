"""Finding a function that was made in one round of a loop and runs in a later one.

A goal runs long after it is built, so a closure over a loop variable sees that variable's last
value. Other outer names may change freely, as the best cost so far does in branch and bound.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from types import FunctionType
from typing import Any

from engine.goals.mistakes.closures import loop_names, own_free, rebound
from engine.kernel.errors import warn


def minding_loops(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function, or one like it that warns if a loop has since changed a name that it reads."""
    if not isinstance(function, FunctionType):
        return function
    code = function.__code__
    names = loop_names(code, code.co_filename)
    if not names:
        return function
    captured = [(free, free.value()) for free in own_free(function) if free.name in names]

    @functools.wraps(function)
    def minding(*args: Any) -> Any:
        if changed := rebound(captured):
            name = changed[0].name
            message = (
                f"{code.co_name} reads {name}, which the loop around it has changed since; "
                f"pass {name} as an argument of the goal"
            )
            warn(message, (code.co_filename, code.co_firstlineno))
        return function(*args)

    return minding
