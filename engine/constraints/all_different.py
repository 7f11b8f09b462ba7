"""All-different: a value that one variable takes is lost to the others.

Among integers that is a goal, and a value has a literal only once it is taken. The values of finite
variables and constants, which need not be integers, get clauses.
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

LISTED_UP_TO = 0
BOUNDS = 1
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
        listed = set(takers)
        values = few_values(integers, listed, len(items))
        small = all([x.high - x.low < LISTED_UP_TO for x in integers])
        if small:
            listed |= {v for x in integers for v in range(x.low, x.high + 1)}
        for value in (values or set()) | listed:
            literals = takers.setdefault(value, [])
            if (number := whole(value)) is not None:
                literals += [x.eq(number) for x in integers if is_declared(x, number)]
        for value in takers:
            if value in listed:
                at_most_one(solver, takers[value])
        if values is not None:
            # With no value to spare each one is taken, and with too few there is no way.
            solver.add_clauses(takers.values() if len(values) == len(items) else [[]])
        size = len(integers)
        if size > MANY and all([x.high - x.low > SPARSE * size for x in integers]):
            solver.post(all_different_sparse(tuple(integers)))
            return
        if size > 1 and not small:
            solver.post(all_different_values(tuple(integers)))
        if size > 2 and BOUNDS:
            solver.post(all_different_bounds(tuple(integers)))


def few_values(integers: Sequence[View], others: set[Hashable], most: int) -> set[Hashable] | None:
    """The values of some integers, with some others, unless there may be more than so many."""
    values = set(others)
    for x in integers:
        if x.high - x.low >= max(128, most):
            return None
        values.update([v for v in range(x.low, x.high + 1) if v not in values and is_declared(x, v)])
        if len(values) > most:
            return None
    return values if len(values) <= most else None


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
    """A value that one integer takes is lost to the others."""
    fixed: Watch = watch((), integers)
    because: Premises = Premises()
    while True:
        yield fixed
        i: Int = fixed.take()
        while i >= 0:
            x: View = integers[i]
            if x.is_fixed():
                value: Long = x.lower()
                taken = x.eq(value)
                for j in range(len(integers)):
                    y: View = integers[j]
                    if j != i and y.lower() <= value <= y.upper():
                        because.holds(taken)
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
