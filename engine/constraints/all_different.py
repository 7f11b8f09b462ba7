"""All-different: a value that one variable takes is lost to the others.

Over few values it is clauses. Over wide domains, a value has a literal only once it is taken.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import cython

from engine.constraints.cardinality import at_most_one
from engine.constraints.edge_finding import MOST_FOR_EDGES, edge_finding
from engine.constraints.operands import (
    Operand,
    as_int,
    checked_operands,
    equals,
    listed_values,
    literal_for,
    whole,
)
from engine.constraints.tasks import within_limit
from engine.goals.conclusions import imply
from engine.goals.conditions import each_bound
from engine.goals.decorator import propagator
from engine.goals.goal import Steps
from engine.lowlevel import Constraint
from engine.solver import Engine
from engine.variables.expressions import Expression
from engine.variables.integers import IntVar
from engine.variables.literals import Literal, Variable

if not cython.compiled:
    from engine.kernel.memory import Long
    from engine.variables.signed import least

LISTED_UP_TO = 128  # values of an integer: beyond this, its literals are made only when needed
MANY = 100  # wide integers: for more, a literal for each pair is to be avoided
SPARSE = 100  # values for each of them, at which clashes are rare enough to wait for


def all_different(variables: Iterable[Operand]) -> Constraint:
    """No two of the variables, or integer expressions, take the same value."""
    operands = checked_operands(variables, "all_different", expressions=True)
    return AllDifferent("all_different", tuple(operands))


class AllDifferent(Constraint):
    def post(self, solver: Engine) -> None:
        (items,) = self.operands
        operands = [self.as_int(solver, x) if isinstance(x, Expression) else x for x in items]
        variables = [x for x in operands if isinstance(x, Variable)]
        if len(set(map(id, variables))) < len(variables):
            solver.add_clause([])
            return
        integers = [x for x in operands if isinstance(x, IntVar)]
        wide = [x for x in integers if x.high - x.low >= LISTED_UP_TO]
        takers: dict[Hashable, list[Literal]] = {}
        for operand in operands:
            for value in narrow_values(operand):
                takers.setdefault(value, []).append(as_literal(solver, operand, value))
        for value, literals in takers.items():
            if (number := whole(value)) is not None:
                literals += [x.eq(number) for x in wide]
            at_most_one(solver, literals)
        sparse = len(wide) > MANY and all(x.high - x.low > SPARSE * len(wide) for x in wide)
        if len(wide) > 1:
            solver.post((all_different_sparse if sparse else all_different_values)(wide))
        elif not wide and len(takers) <= len(operands):
            # With no value to spare each one is taken, and with too few there is no way.
            solver.add_clauses(takers.values() if len(takers) == len(operands) else [[]])
        if not sparse:
            post_bounds(solver, integers)


def post_bounds(solver: Engine, integers: Sequence[IntVar]) -> None:
    """An interval holds no more integers than values. This is left out where it costs too much.

    Edge-finding on tasks of duration 1 finds just those Hall intervals.
    """
    if 2 < len(integers) <= MOST_FOR_EDGES and within_limit(integers):
        durations = [as_int(solver, 1)] * len(integers)
        solver.post(edge_finding.named("all_different_bounds")(integers, durations))


def narrow_values(operand: Operand) -> Iterable[Hashable]:
    """The values of an operand, or none for an integer with too many to list."""
    if not isinstance(operand, IntVar):
        return listed_values(operand)
    if operand.high - operand.low >= LISTED_UP_TO:
        return ()
    never = operand.eq(operand.low - 1)  # as for each hole
    return [v for v in range(operand.low, operand.high + 1) if operand.eq(v) is not never]


def as_literal(solver: Engine, operand: Operand, value: Any) -> Literal:
    taken = equals(operand, value)
    return taken if isinstance(taken, Literal) else literal_for(solver, taken)


@propagator(rewind=False)
def all_different_values(integers: Any) -> Steps:
    """A value that one integer takes is lost to the others."""
    fixed = each_bound(integers)
    y: IntVar
    while True:
        x: IntVar = yield fixed
        value: Long = least(x, 1)
        reason = [x.eq(value)]
        for y in integers:
            if y is not x and least(y, 1) <= value <= -least(y, -1):
                yield imply(y.eq(value)._negation, reason)


@propagator(rewind=False)
def all_different_sparse(integers: Any) -> Steps:
    """An integer that lands on a taken value must pass the whole run of them.

    Where values abound, this makes a few literals for each integer, and not one for each pair.
    """
    fixed = each_bound(integers)
    takers: dict[Any, Any] = {}  # not undone: an entry counts while its integer has that value
    while True:
        x = yield fixed
        value = free = x.value
        reason = [x.ge(value)]
        while free in takers and takers[free] is not x and takers[free].value == free:
            reason += [takers[free].ge(free), takers[free].le(free)]
            free += 1
        if free == value:
            takers[value] = x
        else:
            yield imply(x.ge(free), reason)
