"""All-different: a value that one variable takes is lost to the others."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from engine.constraints.clashes import distinct_values, sparse_values
from engine.constraints.scheduling import distinct_bounds
from engine.modelling.comparisons import as_int
from engine.modelling.formulas import literal_for
from engine.modelling.operands import (
    Operand,
    check_owner,
    checked_operands,
    equals,
    listed_values,
    whole,
)
from engine.posting import expand
from engine.solver import Engine
from engine.variables.expressions import Expression
from engine.variables.integers import IntVar
from engine.variables.literals import Literal, Variable

PAIRWISE_UP_TO = 16  # literals of which at most one is true: more are put in groups
GROUP = 6
LISTED_UP_TO = 128  # values of an integer: beyond this, its literals are made only when needed
MANY = 100  # wide integers: for more, a literal for each pair is to be avoided
SPARSE = 100  # values for each of them, at which clashes are rare enough to wait for


@dataclass(frozen=True, eq=False)
class AllDifferent:
    operands: list[Operand]

    def __bool__(self) -> bool:
        raise TypeError("all_different(...) has no truth value: post it with solver.post")


def all_different(variables: Iterable[Operand]) -> AllDifferent:
    """No two of the variables, or integer expressions, take the same value."""
    return AllDifferent(checked_operands(variables, "all_different", expressions=True))


@expand.register
def post_all_different(constraint: AllDifferent, solver: Engine) -> None:
    check_owner(solver, constraint.operands)
    operands = [as_int(solver, x) if isinstance(x, Expression) else x for x in constraint.operands]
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
        solver.post((sparse_values if sparse else distinct_values)(wide))
    elif not wide and len(takers) <= len(operands):
        # With no value to spare each one is taken, and with too few there is no way.
        solver.add_clauses(takers.values() if len(takers) == len(operands) else [[]])
    if len(integers) > 2 and not sparse:
        solver.post(distinct_bounds(integers))


def at_most_one(solver: Engine, literals: list[Literal]) -> None:
    """As clauses that prune all that a goal would, in a fraction of its time.

    After Klieber and Kwon, "Efficient CNF Encoding for Selecting 1 from N Objects".
    """
    clauses: list[Iterable[Literal]] = []
    while len(literals) > PAIRWISE_UP_TO:
        groups = [literals[i : i + GROUP] for i in range(0, len(literals), GROUP)]
        literals = solver.new_bools(len(groups), auxiliary=True)
        for some, group in zip(literals, groups, strict=True):
            none = [~literal for literal in group]
            clauses += [[~some, *group], *combinations(none, 2), *[(some, n) for n in none]]
    solver.add_clauses([*clauses, *combinations([~literal for literal in literals], 2)])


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
