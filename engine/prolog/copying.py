"""Copies of terms. They keep sharing and cycles, and use no Python stack."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from engine.prolog.terms import (
    COMPOUND,
    Cons,
    Term,
    Unbound,
    Var,
    cons,
    new_cell,
    parts_of,
    tuple_like,
    variables_in,
)


def _build(model: Any, parts: list[Any], proper: bool) -> Any:
    if proper:
        return parts
    if isinstance(model, Cons):
        return cons(*parts)
    if isinstance(model, Term):
        return model._rebuild(parts)
    return tuple_like(model, parts)


def substitute(term: Any, values: dict[Var, Any]) -> Any:
    """A copy with each variable replaced: by its entry in `values`, or else by its binding."""
    copies: dict[int, Any] = {}
    knots: dict[int, Var | None] = {}  # the compounds under way; a Var closes a cycle through one
    result: list[Any] = []
    stack: list[tuple[Any, Iterator[Any], list[Any], bool]] = [(None, iter([term]), result, True)]
    while stack:
        model, parts, done, proper = stack[-1]
        for part in parts:
            while isinstance(part, Var) and part not in values:
                if type(part._cell.value) is Unbound:
                    break
                part = part._cell.value
            if not isinstance(part, COMPOUND):
                done.append(values.get(part, part) if isinstance(part, Var) else part)
            elif id(part) in copies:
                done.append(copies[id(part)])
            elif id(part) in knots:
                if knots[id(part)] is None:
                    knots[id(part)] = Var()
                done.append(knots[id(part)])
            else:
                knots[id(part)] = None
                inner, is_list = parts_of(part)
                stack.append((part, iter(inner), [], is_list))
                break
        else:
            stack.pop()
            if stack:
                copy = copies[id(model)] = _build(model, done, proper)
                if (knot := knots.pop(id(model))) is not None:
                    knot._cell = new_cell(copy)
                stack[-1][2].append(copy)
    return result[0]


def resolve(term: Any) -> Any:
    """The term as it stands now: values in place of bound variables, and lists as Python lists."""
    return substitute(term, {})


def renamed(term: Any) -> Any:
    """A copy with fresh variables, which no later binding or backtracking touches."""
    return substitute(term, {variable: Var() for variable in variables_in(term)})
