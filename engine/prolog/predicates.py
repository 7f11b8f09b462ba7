"""The decorators that turn Python functions into predicates."""

from __future__ import annotations

import functools
import inspect
import sys
from collections.abc import Callable, Container, Generator, Sequence
from types import CodeType, FunctionType, GeneratorType
from typing import Any, ParamSpec

from engine.goals.mistakes.source import source_of
from engine.kernel.errors import warn
from engine.prolog.closures import minding_loops
from engine.prolog.coroutines import only_once
from engine.prolog.dropped import refuse_dropped_goals, watch
from engine.prolog.goals import Goal, as_goal
from engine.prolog.machine import Alternatives, Machine
from engine.prolog.names import is_ours
from engine.prolog.parameters import handed_on, matches_items
from engine.prolog.terms import Var, deref, is_unbound
from engine.prolog.waking import Kind, suspend, wait

P = ParamSpec("P")

_POSITIONAL = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)


def predicate(function: Callable[P, Any]) -> Callable[P, Goal]:
    """Make a predicate of a generator function. Calling it gives a goal.

    Each `yield` is a clause: a goal, or several with commas between. Backtracking undoes the
    bindings and resumes the generator for the next. `return` gives a last clause, which leaves no
    choice point; a function with only that need not be a generator.
    """
    return _define(function, ())


def block(*declarations: str) -> Callable[[Callable[P, Any]], Callable[P, Goal]]:
    """Make a predicate whose calls wait while all the `-` arguments of a declaration are unbound.

    `@block("-, -")` waits for either argument, and `@block("-, ?", "?, -")` for both.
    """
    if not declarations or not all(isinstance(each, str) for each in declarations):
        raise TypeError('block takes one or more declarations, as in @block("-, ?")')
    return lambda function: _define(function, declarations)


def _blocking_positions(declaration: str, name: str, arity: int) -> list[int]:
    modes = "".join(declaration.replace(",", " ").split())
    if set(modes) - set("-?+") or "-" not in modes:
        raise ValueError(
            f"the block declaration {declaration!r} of {name} must have - or ? for each "
            "argument, and at least one -"
        )
    if len(modes) != arity:
        raise ValueError(
            f"the block declaration {declaration!r} is for {len(modes)} argument(s), but {name} "
            f'takes {arity}; one string covers them all, as in @block("-, ?")'
        )
    return [position for position, mode in enumerate(modes) if mode == "-"]


def _define(function: Callable[P, Any], declarations: Sequence[str]) -> Callable[P, Goal]:
    name = getattr(function, "__name__", type(function).__name__)
    signature = inspect.signature(function)
    kinds = [parameter.kind for parameter in signature.parameters.values()]
    if inspect.Parameter.KEYWORD_ONLY in kinds or inspect.Parameter.VAR_KEYWORD in kinds:
        raise TypeError(f"the predicate {name} cannot have keyword-only parameters")
    arity = sum(kind in _POSITIONAL for kind in kinds)
    blocks = [_blocking_positions(declaration, name, arity) for declaration in declarations]
    body = _Body(function)

    def blockers(args: Sequence[Any]) -> list[Var]:
        for positions in blocks:
            watched = [deref(args[position]) for position in positions]
            if all(map(is_unbound, watched)):
                return watched
        return []

    def enter(machine: Machine, *args: Any) -> bool:
        if not body.studied:
            body.study()
        if blocks and (watched := blockers(args)):
            goal = Goal(name, enter, *args)
            suspension = suspend(machine, goal, lambda: all(map(is_unbound, watched)))
            again = only_once(goal)
            for variable in watched:
                wait(machine, variable, Kind.BLOCK, suspension, again)
            return True
        result = body.start(machine, args)
        if isinstance(result, GeneratorType) and result.__name__ != "<genexpr>":
            return machine.choose(body.clauses(result), len(machine.choices))
        machine.call(_clause(result, function))
        return True

    @functools.wraps(function)
    def make_goal(*args: P.args, **kwargs: P.kwargs) -> Goal:
        if not kwargs and len(args) == arity:
            return Goal(name, enter, *args)
        try:
            bound = signature.bind(*args, **kwargs)
        except TypeError as error:
            raise TypeError(f"{name}(): {error}") from None
        bound.apply_defaults()
        return Goal(name, enter, *bound.args)

    return make_goal


class _Body:
    """The function of a predicate, and what its source says about how to call it."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.call = minding_loops(function)
        self.studied = False
        self.as_they_are: Container[int] = ()  # the arguments that need not be made plain
        self.matcher: CodeType | None = None  # its code, if it has a pattern for a list's items
        self.sourceless: CodeType | None = None  # its code, if it must be watched as it runs

    def study(self) -> None:
        """Call it when the predicate first runs: by then the names that it uses are defined."""
        inner = inspect.unwrap(self.function)
        if is_ours(self.function):  # it is another predicate, or is written to take list cells
            self.as_they_are = range(sys.maxsize)
        elif isinstance(inner, FunctionType):
            if (source := source_of(inner.__code__)) is None:
                self.sourceless = inner.__code__
            else:
                refuse_dropped_goals(inner, source)
                self.matcher = inner.__code__ if matches_items(source) else None
                if inner is self.function:
                    self.as_they_are = handed_on(inner, source)
        self.studied = True

    def start(self, machine: Machine, args: Sequence[Any]) -> Any:
        given = []
        for position, arg in enumerate(args):
            if position in self.as_they_are:
                given.append(deref(arg))
                continue
            given.append(machine.plain(arg))
            if (code := self.matcher) and machine.plain.met_open_list:
                message = (
                    f"{code.co_name} is given a list with an unbound tail, which no pattern such "
                    "as [first, *rest] matches; unify it with cons(first, rest) instead"
                )
                warn(message, (code.co_filename, code.co_firstlineno))
        if self.sourceless:
            return watch(self.sourceless, self.call, *given)
        return self.call(*given)

    def clauses(self, generator: Generator[Any, None, Any]) -> Alternatives:
        while True:
            if self.sourceless:
                body, last = watch(self.sourceless, _resume, generator)
            else:
                body, last = _resume(generator)
            if last:
                break
            yield _clause(body, self.function, generator), False
        if body is not None:
            yield _clause(body, self.function), True


def _resume(generator: Generator[Any, None, Any]) -> tuple[Any, bool]:
    """What a generator yields or returns next, and whether it returned."""
    try:
        return next(generator), False
    except StopIteration as stop:
        return stop.value, True


def _clause(body: Any, function: Any, generator: Any = None) -> Goal:
    """The goal of a clause, or an error that points at the user's line."""
    try:
        return as_goal(body)
    except TypeError as error:
        code = getattr(inspect.unwrap(function), "__code__", None)
        if generator is not None:
            code, line = generator.gi_code, generator.gi_frame.f_lineno
        elif code is not None:
            line = code.co_firstlineno
        else:
            raise
        verb = "returned" if generator is None else "yielded"
        hint = "; give true to succeed and fail to fail" if body is None else ""
        raise TypeError(
            f"{code.co_filename}:{line}: in what {code.co_name} {verb}, {error}{hint}"
        ) from None
