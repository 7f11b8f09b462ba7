"""The few library predicates that nearly every program needs."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from numbers import Integral
from typing import Any

from engine.prolog.builtins import unify
from engine.prolog.goals import Body, fail
from engine.prolog.predicates import predicate
from engine.prolog.terms import Cons, InstantiationError, Term, Var, brief, deref, variables


@predicate
def member(item: Any, items: Any) -> Generator[Body, None, Body]:
    """The item unifies with a member of the list, from the first to the last."""
    if not isinstance(items, (list, Term, Var)):
        raise TypeError(f"member takes a list, not {brief(items)}")
    while isinstance(items, Cons):
        yield unify(item, items._args[0])
        items = deref(items._args[1])
    if isinstance(items, Var):
        yield unify(items, Cons(item, Var()))
        rest = Var()
        return unify(items, Cons(Var(), rest)), member(item, rest)
    if not isinstance(items, list) or not items:
        return fail
    for each in items[:-1]:
        yield unify(item, each)
    return unify(item, items[-1])


@predicate
def append(front: Any, back: Any, whole: Any) -> Generator[Body, None, Body]:
    """The list `whole` is `front` followed by `back`."""
    if not isinstance(front, Cons):
        yield unify(front, []), unify(back, whole)
    head, tail, rest = variables(3)
    return unify(front, Cons(head, tail)), unify(whole, Cons(head, rest)), append(tail, back, rest)


@predicate
def between(low: Any, high: Any, number: Any) -> Iterator[Body]:
    """The number is an integer from `low` to `high`, both included."""
    if isinstance(low, Var) or isinstance(high, Var):
        raise InstantiationError(f"between needs both bounds, but has {brief([low, high])}")
    for each in (low, high, number):
        if not isinstance(each, (Integral, Var)) or isinstance(each, bool):
            raise TypeError(f"between takes integers, not {brief(each)}")
    if isinstance(number, Var):
        for each in range(low, high + 1):
            yield unify(number, each)
    else:
        yield bool(low <= number <= high)
