"""All-different: a value that one variable takes is lost to the others.

The values of finite variables and constants, which need not be integers, get clauses. Among
integers, Hall intervals enforce it on the bounds, and a goal removes the values that have literals.
Where nothing else speaks of single values, as with the differences of a Golomb ruler, making such
literals costs more time than they save.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import cython

from engine import Engine, FiniteVar, Literal, imply, propagator
from engine.constraints.cardinality import at_most_one
from engine.constraints.hall_intervals import all_different_bounds
from engine.lowlevel import Constraint, Operand, Steps

if not cython.compiled:
    from engine.lowlevel import Int, Long, Premises, View, Watch, remove, watch

LISTED_UP_TO = 16  # values of an integer: so few all get literals
COUNTED_UP_TO = 128  # values of an integer, holes included: so few are gone through to count them
MANY = 100  # integers: for more, a literal for each pair is to be avoided
SPARSE = 100  # values for each of them, at which clashes are rare enough to wait for
REACH = 2**62  # no integer lies beyond


def all_different(variables: Iterable[Operand]) -> Constraint:
    """No two of the variables, or integer expressions, take the same value."""
    try:
        operands = Constraint.checked_all(variables, "they")
    except TypeError as error:
        raise TypeError(f"all_different takes variables and integers: {error}") from error
    return AllDifferent("all_different", operands)


class AllDifferent(Constraint):
    def post(self, solver: Engine) -> None:
        (items,) = self.operands
        constants = [x for x in items if isinstance(x, int)]
        finite = [x for x in items if isinstance(x, FiniteVar)]
        integers = self.as_views(solver, [x for x in items if not isinstance(x, (int, FiniteVar))])
        if len({*constants}) + len({*map(id, finite)}) + len({*integers}) < len(items):
            solver.add_clause([])
            return
        takers: dict[Hashable, list[Literal]] = {
            c: [self.as_view(solver, 0).eq(0)] for c in constants
        }
        for variable in finite:
            for value in variable.values:
                takers.setdefault(value, []).append(variable.eq(value))
        for value, literals in takers.items():
            at_most_one(solver, literals + taking(integers, value))
        values = few_values(integers, takers, len(items))
        if values is not None:
            # With no value to spare each one is taken, and with too few there is no way.
            ways = [takers.get(value, []) + taking(integers, value) for value in values]
            solver.add_clauses(ways if len(ways) == len(items) else [[]])
        post_integers(solver, integers)


def post_integers(solver: Engine, integers: Sequence[View]) -> None:
    size = len(integers)
    if size > MANY and all(x.high - x.low > SPARSE * size for x in integers):
        solver.post(all_different_sparse(tuple(integers)))
    elif size > 1:
        for x in integers:
            for value in range(x.low, x.high) if x.high - x.low < LISTED_UP_TO else ():
                x.eq(value)
        solver.post(all_different_values(tuple(integers)))
        solver.post(all_different_bounds(tuple(integers)))


def few_values(integers: Sequence[View], others: Iterable[Hashable], most: int) -> list[Any] | None:
    """The values of some integers, with some others, unless there may be more than so many."""
    if any(x.high - x.low >= COUNTED_UP_TO for x in integers):
        return None
    values = dict.fromkeys(others)
    for x in integers:
        for value in range(x.low, x.high + 1):
            if value not in values and len(values) <= most and is_declared(x, value):
                values[value] = None
    return list(values) if len(values) <= most else None


def taking(integers: Sequence[View], value: Hashable) -> list[Literal]:
    """That it has a value, for each integer that can."""
    number = whole(value)
    return [] if number is None else [x.eq(number) for x in integers if is_declared(x, number)]


def is_declared(x: View, value: Long) -> bool:
    """Whether a value was ever possible. Its present domain may rest on a named constraint."""
    return x.eq(value) is not x.eq(x.low - 1)


def whole(value: Any) -> int | None:
    """The integer that equals a value, if one does: as in Python, `1 == 1.0 == True`."""
    if hasattr(value, "real") and abs(value) <= REACH and int(value.real) == value:
        return int(value.real)
    return None


@propagator(rewind=False)
def all_different_values(integers: tuple[View, ...]) -> Steps:
    """A value that one integer takes is lost to the others, where they have a literal for it."""
    fixed: Watch = watch((), integers)
    because: Premises = Premises()
    while True:
        yield fixed
        i: Int = fixed.take()
        while i >= 0:
            x: View = integers[i]
            if x.is_fixed():
                value: Long = x.lower()
                for j in range(len(integers)):
                    y: View = integers[j]
                    if j != i and y.lower() <= value <= y.upper() and y.has_literal(value):
                        because.holds(x.eq(value))
                        yield remove(y, value, because)
            i = fixed.take()


@propagator(rewind=False)
def all_different_sparse(integers: tuple[View, ...]) -> Steps:
    """An integer that lands on a taken value must pass the whole run of them.

    Where values abound, this makes a few literals for each integer, and not one for each pair.
    """
    fixed: Watch = watch((), integers)
    because: Premises = Premises()
    takers: dict[int, View] = {}  # not undone: an entry counts while its integer has that value
    while True:
        yield fixed
        i: Int = fixed.take()
        while i >= 0:
            x: View = integers[i]
            if x.is_fixed():
                free: Long = x.lower()
                y: View = takers.get(free, x)
                while y is not x and y.lower() == free == y.upper():
                    because.at_least(y, free)
                    because.at_most(y, free)
                    free += 1
                    y = takers.get(free, x)
                if free == x.lower():
                    takers[free] = x
                else:  # `set_min` would only say that it passes its upper bound
                    because.at_least(x, x.lower())
                    yield imply(x.ge(free), because)
            i = fixed.take()
