"""Linear comparisons in normal form, and those of them that one clause can state."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, TypeAlias

import cython

from engine.variables.literals import Literal
from engine.variables.views import View

if not cython.compiled:
    from engine.kernel.memory import Flag

Terms: TypeAlias = tuple[tuple[int, View], ...]  # coefficients of distinct, whole variables


def collect(terms: Iterable[tuple[int, View]]) -> tuple[Terms, Any]:
    """A sum of any views, as terms that are not fixed and a constant."""
    weights: dict[View, Any] = {}
    constant: Any = 0
    view: View
    for weight, view in terms:
        if view.low == view.high:
            constant += weight * view.low
            continue
        base: View = view._base()
        if base is not view:
            scale, offset = view._over_base()
            weight, constant = weight * scale, constant + weight * offset
        weights[base] = weights.get(base, 0) + weight
    return tuple([(a, x) for x, a in weights.items() if a]), constant


def normal_form(terms: Terms, relation: str, constant: Any) -> tuple[Terms, str, Any]:
    """Terms with no common factor, then `<=`, `==` or `!=`, then a constant."""
    if relation == ">" or relation == ">=":  # noqa: SIM109
        terms, constant = negated(terms), -constant
    if relation != "==" and relation != "!=":
        relation, constant = "<=", constant - (len(relation) == 1)
    factor = math.gcd(*[a for a, _ in terms])
    if factor <= 1:
        return terms, relation, constant
    if relation != "<=" and constant % factor:
        return (), relation, 1
    return tuple([(a // factor, x) for a, x in terms]), relation, constant // factor


def negated(terms: Terms) -> Terms:
    return tuple([(-a, x) for a, x in terms])


def opposite(terms: Terms, relation: str, constant: Any) -> tuple[Terms, str, Any]:
    """The negation of a comparison in normal form."""
    if relation == "<=":
        return negated(terms), relation, -constant - 1
    return terms, "!=" if relation == "==" else "==", constant


def extent(terms: Terms) -> tuple[Any, Any]:
    """The least and greatest sum over the declared bounds."""
    low: Any = 0
    high: Any = 0
    x: View
    for a, x in terms:
        rising: Flag = a > 0
        low += a * (x.low if rising else x.high)
        high += a * (x.high if rising else x.low)
    return low, high


def own_literal(truth: Literal, terms: Terms, relation: str, constant: Any) -> Literal | None:
    """The literal for a comparison that the declared bounds decide, or that has one variable."""
    if relation == "!=":
        equal: Literal | None = own_literal(truth, terms, "==", constant)
        return None if equal is None else equal._negation
    low, high = extent(terms)
    if constant < low or (relation == "==" and constant > high):
        return truth._negation
    if constant >= high and (relation == "<=" or low == high):
        return truth
    if len(terms) > 1:
        return None
    x: View = terms[0][1] if terms[0][0] > 0 else terms[0][1].negated()
    return x.eq(constant) if relation == "==" else x.le(constant)


def as_clause(terms: Terms, limit: Any) -> list[Literal] | None:
    """`sum <= limit`, if all it says is that some term is below its greatest value."""
    excess = extent(terms)[1] - limit
    for a, _ in terms:
        if abs(a) < excess:
            return None
    return [x.le(x.high - 1) if a > 0 else x.ge(x.low + 1) for a, x in terms]


def is_difference(terms: Terms) -> bool:
    """Whether a sum is of two integers, each with coefficient 1 or -1."""
    x: View
    for a, x in terms[:2]:
        if abs(a) != 1 or x._literal:
            return False
    return len(terms) == 2
