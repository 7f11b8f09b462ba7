"""Checking what a constraint is given, and one way to speak of every kind of variable."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias

from engine.kernel.formula import members
from engine.solver import Engine
from engine.variables.expressions import Expression, Formula, all_of, any_of, variables_in
from engine.variables.finite import FiniteVar
from engine.variables.integers import MAX_INT, IntVar, integer
from engine.variables.literals import Literal, Variable

Operand: TypeAlias = Variable | Expression | int  # an int stands for a variable with one value

TRUE, FALSE = all_of([]), any_of([])


def checked_literals(items: Iterable[Literal], user: str) -> list[Literal]:
    literals = list(members(items, f"the literals of {user}"))
    for item in literals:
        if not isinstance(item, Literal):
            hint = "; write solver.literal(n) for a DIMACS number" if type(item) is int else ""
            raise TypeError(
                f"{user} takes literals, not {item!r:.80} ({type(item).__name__}){hint}"
            )
    return literals


def checked_operands(
    items: Iterable[Operand], user: str, expressions: bool = False
) -> list[Operand]:
    kinds = (Variable, Expression) if expressions else Variable
    operands = members(items, f"the variables of {user}")
    for item in operands:
        if not isinstance(item, kinds) and not hasattr(item, "__index__"):
            raise TypeError(
                f"{user} takes variables and integers, not {item!r:.80} ({type(item).__name__})"
            )
    return [item if isinstance(item, kinds) else integer(item) for item in operands]


def check_owner(solver: Engine, operands: Iterable[Operand]) -> None:
    """Refuse another engine's variables. An engine can tell by a literal of each."""
    for operand in variables_in(operands):
        if isinstance(operand, FiniteVar):
            literal = operand.eq(operand.values[0])
        elif isinstance(operand, IntVar):
            literal = operand.le(MAX_INT)
        elif isinstance(operand, Literal):
            literal = operand
        else:
            continue
        try:
            solver.literal(literal)
        except ValueError:
            raise ValueError(f"{operand!r} belongs to another engine") from None


def listed_values(operand: Operand) -> tuple[Any, ...]:
    """The values of anything but an `IntVar` or an expression."""
    if isinstance(operand, FiniteVar):
        return operand.values
    return (False, True) if isinstance(operand, Literal) else (operand,)


def equals(operand: Operand, value: Hashable) -> Literal | Formula:
    """That an operand has a value, where values are compared as Python does: `1 == 1.0 == True`."""
    if isinstance(operand, FiniteVar):
        return operand.eq(value)
    if isinstance(operand, IntVar | Expression):
        number = whole(value)
        if number is None:
            return FALSE
        return operand.eq(number) if isinstance(operand, IntVar) else operand == number
    if value not in listed_values(operand):
        return FALSE
    if isinstance(operand, Literal):
        return operand if value else ~operand
    return TRUE


def whole(value: Any) -> int | None:
    """The integer that equals a value, if one does."""
    if hasattr(value, "real") and abs(value) <= MAX_INT and int(value.real) == value:
        return int(value.real)
    return None
