"""Linear comparisons in normal form, and those of them that clauses can state."""

from __future__ import annotations

import math
from typing import TypeAlias

from engine.solver import Engine
from engine.variables.integers import IntVar
from engine.variables.literals import Literal

Terms: TypeAlias = tuple[tuple[int, IntVar], ...]  # coefficients of distinct variables

FEW_VALUES = 256  # an equation between two variables with no more than this links their values


def normal_form(terms: Terms, relation: str, constant: int) -> tuple[Terms, str, int]:
    """Terms with no common factor, then `<=`, `==` or `!=`, then a constant."""
    if relation[0] == ">":
        terms, constant = negated(terms), -constant
    if relation not in ("==", "!="):
        relation, constant = "<=", constant - (relation in ("<", ">"))
    factor = math.gcd(*[a for a, _ in terms]) or 1
    if relation != "<=" and constant % factor:
        return (), relation, 1
    return tuple((a // factor, x) for a, x in terms), relation, constant // factor


def negated(terms: Terms) -> Terms:
    return tuple((-a, x) for a, x in terms)


def extent(terms: Terms) -> tuple[int, int]:
    """The least and greatest sum over the declared bounds."""
    low = sum(a * (x.low if a > 0 else x.high) for a, x in terms)
    return low, low + sum(abs(a) * (x.high - x.low) for a, x in terms)


def own_literal(solver: Engine, terms: Terms, relation: str, constant: int) -> Literal | None:
    """The literal for a comparison that the declared bounds decide, or that has one variable."""
    low, high = extent(terms)
    truth: Literal = solver._registry.truth()
    if relation == "!=":
        equal = own_literal(solver, terms, "==", constant)
        return None if equal is None else ~equal
    if constant < low or (relation == "==" and constant > high):
        return ~truth
    if constant >= high and (relation == "<=" or low == high):
        return truth
    if len(terms) > 1:
        return None
    sign, x = terms[0]
    if relation == "==":
        return x.eq(sign * constant)
    return x.le(constant) if sign > 0 else x.ge(-constant)


def link_values(solver: Engine, terms: Terms, constant: int) -> None:
    """Carry holes across `a*x + b*y == constant`, which bounds alone would not."""
    if all(2 <= x.high - x.low < FEW_VALUES for _, x in terms):
        for (a, x), (b, y) in (terms, terms[::-1]):
            for value in range(x.low, x.high + 1):
                other, rest = divmod(constant - a * value, b)
                solver.add_clause([x.ne(value)] if rest else [x.ne(value), y.eq(other)])
