"""`@propagator`, and the goals that it makes."""

from __future__ import annotations

import functools
import inspect
import reprlib
from collections.abc import Callable, Generator
from typing import Any, ParamSpec, TypeAlias, overload

from engine.propagators.arguments import Snapshots, thaw
from engine.propagators.context import running
from engine.propagators.errors import mistake

P = ParamSpec("P")
Steps: TypeAlias = Generator[Any, Any, Any]


class Goal:
    """A propagator with its arguments. Post it, `spawn` it, or `yield from` it."""

    __slots__ = ("_args", "_costly", "_function", "_kwargs", "_rewind", "_thawing")
    _function: Any
    _args: tuple[Any, ...]
    _kwargs: dict[str, Any]
    _rewind: bool
    _costly: bool
    _thawing: bool

    def __iter__(self) -> Steps:
        """For `yield from`, which runs it as part of the goal that is running."""
        evidence = running.get()
        task = evidence and evidence.task
        if task is not None:
            if not evidence.rewinding:
                raise task.mistake(
                    f"it has rewind=False, so `yield from {self._function.__name__}(...)` would "
                    "never be rewound; spawn that goal, or make it a plain generator function"
                )
            task.composed = True
        return self._start()

    def _start(self) -> Steps:
        args, kwargs = self._args, self._kwargs
        if self._thawing:
            args, kwargs = thaw(args), thaw(kwargs)
        return self._function(*args, **kwargs)  # type: ignore[no-any-return]

    def __bool__(self) -> bool:
        raise TypeError(f"{self!r} has no truth value: post each constraint with solver.post")

    def __repr__(self) -> str:
        shown = [reprlib.repr(argument) for argument in self._args]
        shown += [f"{name}={reprlib.repr(value)}" for name, value in self._kwargs.items()]
        return f"{self._function.__name__}({', '.join(shown)})"


@overload
def propagator(function: Callable[P, Steps], /) -> Callable[P, Goal]: ...
@overload
def propagator(
    *, rewind: bool = True, costly: bool = False
) -> Callable[[Callable[P, Steps]], Callable[P, Goal]]: ...
def propagator(function: Any = None, /, *, rewind: bool = True, costly: bool = False) -> Any:
    """Turn a generator function into a function that makes goals.

    With `rewind=False` a goal keeps one frame across backjumps, holds its undoable state in cells,
    and always gives `because`. A `costly` goal wakes only when no other goal is waiting to.
    """
    if function is None:
        return functools.partial(propagator, rewind=rewind, costly=costly)
    if not hasattr(function, "__code__"):
        raise TypeError(f"@propagator goes on a generator function, not on {function!r:.80}")
    if not any(map(inspect.isgeneratorfunction, (function, inspect.unwrap(function)))):
        code = function.__code__
        raise mistake(
            function.__name__,
            (code.co_filename, code.co_firstlineno),
            "it has no `yield`; a propagator yields what it waits for and what it concludes",
        )
    snapshots = Snapshots()

    @functools.wraps(function)
    def make_goal(*args: Any, **kwargs: Any) -> Goal:
        goal = Goal()
        goal._function, goal._rewind, goal._costly = function, rewind, costly
        goal._args, goal._kwargs, goal._thawing = snapshots.take(args, kwargs)
        goal._start()  # wrong arguments are reported here, at the user's line
        return goal

    return make_goal
