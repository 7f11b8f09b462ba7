"""The decorators that turn Python functions into predicates."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Generator, Sequence
from types import GeneratorType
from typing import Any, ParamSpec

from engine.prolog.coroutines import only_once
from engine.prolog.dropped import refuse_dropped_goals
from engine.prolog.goals import Goal, as_goal
from engine.prolog.machine import Alternatives, Machine
from engine.prolog.terms import Var, deref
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
    body: Callable[..., Any] = function
    inspected = False

    def blockers(args: Sequence[Any]) -> list[Var]:
        for positions in blocks:
            watched = [deref(args[position]) for position in positions]
            if all(isinstance(each, Var) for each in watched):
                return watched
        return []

    def enter(machine: Machine, *args: Any) -> bool:
        nonlocal inspected
        if not inspected:
            refuse_dropped_goals(body)
            inspected = True
        if blocks and (watched := blockers(args)):
            goal = Goal(name, enter, *args)
            suspension = suspend(machine, goal, lambda: not any(map(_is_bound, watched)))
            again = only_once(goal)
            for variable in watched:
                wait(machine, variable, Kind.BLOCK, suspension, again)
            return True
        result = body(*map(deref, args))
        if isinstance(result, GeneratorType) and result.__name__ != "<genexpr>":
            return machine.choose(_clauses(result, body), len(machine.choices))
        machine.call(_clause(result, body))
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


def _is_bound(term: Any) -> bool:
    return not isinstance(deref(term), Var)


def _clauses(generator: Generator[Any, None, Any], function: Callable[..., Any]) -> Alternatives:
    while True:
        try:
            body = next(generator)
        except StopIteration as stop:
            last = stop.value
            break
        yield _clause(body, function, generator), False
    if last is not None:
        yield _clause(last, function), True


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
