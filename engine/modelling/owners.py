"""Refusing the variables of another engine, before anything of a constraint is posted."""

from __future__ import annotations

from collections.abc import Iterable

from engine.solver import Engine
from engine.variables.expressions import variables_in
from engine.variables.finite import FiniteVar
from engine.variables.integers import MAX_INT, IntVar
from engine.variables.literals import Literal


def check_owner(solver: Engine, operands: Iterable[object]) -> None:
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
