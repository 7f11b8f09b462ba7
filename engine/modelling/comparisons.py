"""Posting comparisons, and giving any operand an integer variable.

A comparison becomes a clause where one will do, an edge of the engine's graph of differences if it
has two terms of weight 1, and otherwise a goal. Goals deal in `IntVar`s alone: a literal, a finite
variable or a term that is not linear gets an auxiliary one, which its definition fully decides.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import singledispatch
from typing import TYPE_CHECKING, Any, TypeAlias
from weakref import WeakKeyDictionary

from engine.constraints.differences import LONGEST, Network
from engine.constraints.linear import sum_at_most, sum_differs
from engine.kernel.formula import members, sequence
from engine.modelling import formulas as logic
from engine.modelling.operands import check_owner
from engine.posting import expand
from engine.search.optimise import scaled
from engine.variables.expressions import (
    Comparison,
    Expression,
    Formula,
    Operation,
    flatten,
    integer,
    operand,
    weighted_sum,
)
from engine.variables.finite import FiniteVar
from engine.variables.integers import IntVar
from engine.variables.literals import Literal, Variable

if TYPE_CHECKING:
    from engine.solver import Engine

Operand: TypeAlias = int | Variable | Expression | Formula
Terms: TypeAlias = tuple[tuple[int, IntVar], ...]

FEW_VALUES = 256  # an equation between two variables with no more than this links their values


class IntegerConstraint:
    """A constraint over integer operands. Give it to `Engine.post`."""

    def __init__(self, name: str, post: Callable[..., None], *arguments: Any) -> None:
        self._name, self._post, self._arguments = name, post, arguments

    def __bool__(self) -> bool:
        raise TypeError(f"{self!r} has no truth value: post each constraint with solver.post")

    def __repr__(self) -> str:
        return f"{self._name}({', '.join(f'{item!r:.60}' for item in self._arguments)})"


def operands(items: Iterable[Operand], what: str) -> tuple[Operand, ...]:
    return tuple(operand(item) for item in members(items, what))


def ordered_operands(items: Iterable[Operand], what: str) -> tuple[Operand, ...]:
    return operands(sequence(items, what), what)


@expand.register
def post_constraint(constraint: IntegerConstraint, solver: Any) -> None:
    check_owner(solver, constraint._arguments)
    constraint._post(solver, *constraint._arguments)


# Variables for operands


class Helpers:
    """What one engine's integer constraints share."""

    def __init__(self) -> None:
        self.network = Network()
        self.variables: dict[Any, IntVar] = {}  # by the key of what each stands for
        self.terms: dict[int, tuple[Any, tuple[int, IntVar]]] = {}  # by id, with the term


HELPERS: WeakKeyDictionary[Engine, Helpers] = WeakKeyDictionary()


def helpers(solver: Engine) -> Helpers:
    return HELPERS.get(solver) or HELPERS.setdefault(solver, Helpers())


@contextmanager
def defining(solver: Engine) -> Iterator[None]:
    """A helper's definition is shared, so it is no part of the named constraint being posted."""
    name, solver._name = solver._name, None
    try:
        yield
    finally:
        solver._name = name


def as_int(solver: Engine, item: Operand) -> IntVar:
    """An integer variable that equals an operand."""
    if isinstance(item, IntVar):
        solver._registry.own(item)
        return item
    terms, constant = linearise(solver, operand(item))
    if len(terms) == 1 and terms[0][0] == 1 and constant == 0:
        return terms[0][1]
    known = helpers(solver).variables
    if (terms, constant) not in known:
        low, high = extent(terms)
        variable = solver.new_int(low + constant, high + constant, auxiliary=True)
        if terms:
            with defining(solver):
                enforce(solver, (*terms, (-1, variable)), "==", -constant, None)
        known[terms, constant] = variable
    return known[terms, constant]


@scaled.register
def scale_objective(objective: Expression, solver: Any) -> tuple[IntVar, int, int]:
    terms, constant = linearise(solver, objective)
    factor = math.gcd(*[a for a, _ in terms]) or 1
    if len(terms) == 1:
        return terms[0][1], terms[0][0], constant
    terms = tuple((a // factor, x) for a, x in terms)
    known = helpers(solver).variables
    if terms not in known:
        variable = solver.new_int(*extent(terms), auxiliary=True)
        post_objective(solver, terms, variable, 0)
        known[terms] = variable
    return known[terms], factor, constant


def post_objective(solver: Engine, terms: Terms, objective: IntVar, constant: int) -> None:
    """The sum equals `objective + constant`, where only the search reads the objective's bounds.

    A literal for each partial sum would be of no use, and each bound would have to pass them all.
    """
    terms = (*terms, (-1, objective))
    solver.post(sum_at_most(terms, constant, coarse=True))
    solver.post(sum_at_most(negated(terms), -constant, coarse=True))


def linearise(solver: Engine, item: Operand) -> tuple[Terms, int]:
    """An operand as a sum over distinct integer variables that are not constant, and a constant."""
    parts, constant = flatten(item)
    weights: dict[IntVar, int] = {}
    for weight, part in parts:
        sign, variable = (1, part) if type(part) is IntVar else stand_in(solver, part)
        solver._registry.own(variable)
        constant += weight * (sign < 0)
        if variable.low == variable.high:
            constant += sign * weight * variable.low
        else:
            weights[variable] = weights.get(variable, 0) + sign * weight
    return tuple((a, x) for x, a in weights.items() if a), constant


def stand_in(solver: Engine, term: Any) -> tuple[int, IntVar]:
    """`(1, x)` for a term that equals x, or `(-1, x)` for one that equals 1 - x."""
    known = helpers(solver).terms
    if id(term) not in known:
        with defining(solver):
            for inner in innermost_first(term, known):
                known[id(inner)] = inner, define(inner, solver)
    return known[id(term)][1]


def innermost_first(term: Any, known: dict[int, Any]) -> Iterator[Any]:
    """A term after the operations inside it that are not yet known, however deep they nest."""
    pending = [(term, False)]
    while pending:
        node, opened = pending.pop()
        if id(node) in known:
            continue
        if opened or not isinstance(node, Operation):
            yield node
        else:
            pending.append((node, True))
            inner = [part for item in node.operands for _, part in flatten(item)[0]]
            pending += [(part, False) for part in inner if isinstance(part, Operation)]


@singledispatch
def define(term: Any, solver: Any) -> tuple[int, IntVar]:
    """Make what `stand_in` gives."""
    raise TypeError(f"{term!r:.80} cannot be part of an expression")


@define.register
def define_literal(term: Literal, solver: Any) -> tuple[int, IntVar]:
    solver._registry.own(term)
    owner = solver._registry.owner(term._code)
    if isinstance(owner, IntVar) and (owner.low, owner.high) == (0, 1):
        return 1 if term is owner.ge(1) else -1, owner
    if term._code & 1:
        return -1, stand_in(solver, ~term)[1]
    flag = solver.new_int(0, 1, term.name, auxiliary=True)
    equate(solver, term, flag.ge(1))
    return 1, flag


@define.register
def define_finite(term: FiniteVar, solver: Any) -> tuple[int, IntVar]:
    solver._registry.own(term)
    values = sorted(integer(value) for value in term.values)
    gaps = [range(a + 1, b) for a, b in zip(values, values[1:], strict=False)]
    variable = solver.new_int(values[0], values[-1], term.name, holes=gaps, auxiliary=True)
    for value in values:
        equate(solver, term.eq(value), variable.eq(value))
    return 1, variable


@define.register
def define_formula(term: Formula, solver: Any) -> tuple[int, IntVar]:
    return stand_in(solver, logic.literal_for(solver, term))


def equate(solver: Engine, one: Literal, other: Literal) -> None:
    solver.add_clause([~one, other])
    solver.add_clause([one, ~other])


def extent(terms: Terms) -> tuple[int, int]:
    """The least and greatest sum over the declared bounds."""
    low = sum(a * (x.low if a > 0 else x.high) for a, x in terms)
    return low, low + sum(abs(a) * (x.high - x.low) for a, x in terms)


# Comparisons


@expand.register
def post_comparison(comparison: Comparison, solver: Any) -> None:
    enforce(solver, *normal_form(solver, comparison), None)


@logic.define_atom.register
def define_comparison(comparison: Comparison, solver: Any) -> Literal:
    return literal_for(solver, comparison)


@logic.prepare_atom.register
def prepare_comparison(comparison: Comparison, solver: Any) -> None:
    normal_form(solver, comparison)


@logic.imply_atom.register
def imply_comparison(comparison: Comparison, solver: Any, condition: Literal) -> None:
    post_implied(solver, condition, comparison)


def post_implied(solver: Engine, literal: Literal, comparison: Comparison) -> None:
    """Require a comparison to hold if a literal does."""
    solver._registry.own(literal)
    enforce(solver, *normal_form(solver, comparison), literal)


def post_reified(solver: Engine, literal: Literal, comparison: Comparison) -> None:
    """Require a comparison to hold if, and only if, a literal does."""
    post_implied(solver, literal, comparison)
    post_implied(solver, ~literal, ~comparison)


def literal_for(solver: Engine, comparison: Comparison) -> Literal:
    """A literal that is true just when a comparison holds."""
    terms, relation, constant = normal_form(solver, comparison)
    literal = own_literal(solver, terms, relation, constant)
    if literal is not None:
        return literal
    known = helpers(solver).variables
    key = terms, relation == "<=", constant
    if key not in known:
        flag = solver.new_int(0, 1, auxiliary=True)
        with defining(solver):
            if relation == "<=":
                enforce(solver, terms, "<=", constant, flag.ge(1))
                enforce(solver, negated(terms), "<=", -constant - 1, flag.le(0))
            else:
                enforce(solver, terms, "==", constant, flag.ge(1))
                enforce(solver, terms, "!=", constant, flag.le(0))
        known[key] = flag
    return known[key].le(0) if relation == "!=" else known[key].ge(1)


def normal_form(solver: Engine, comparison: Comparison) -> tuple[Terms, str, int]:
    """Terms with no common factor, then `<=`, `==` or `!=`, then a constant."""
    relation = comparison._relation
    signs = (-1, 1) if relation[0] == ">" else (1, -1)
    terms, offset = linearise(solver, weighted_sum(signs, (comparison._left, comparison._right)))
    constant = -offset - (relation in ("<", ">"))
    relation = relation if relation in ("==", "!=") else "<="
    factor = math.gcd(*[a for a, _ in terms]) or 1
    if relation != "<=" and constant % factor:
        return (), relation, 1
    return tuple((a // factor, x) for a, x in terms), relation, constant // factor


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


def enforce(
    solver: Engine, terms: Terms, relation: str, constant: int, condition: Literal | None
) -> None:
    unless = [] if condition is None else [~condition]
    literal = own_literal(solver, terms, relation, constant)
    if literal is not None:
        solver.add_clause([*unless, literal])
    elif relation == "==":
        enforce(solver, terms, "<=", constant, condition)
        enforce(solver, negated(terms), "<=", -constant, condition)
        if len(terms) == 2 and condition is None:
            link_values(solver, terms, constant)
    elif relation == "<=" and extent(terms)[1] - min(abs(a) for a, _ in terms) <= constant:
        below_top = [x.le(x.high - 1) if a > 0 else x.ge(x.low + 1) for a, x in terms]
        solver.add_clause(unless + below_top)
    else:
        guard = None if condition is None else stand_in(solver, condition)
        if relation == "!=":
            solver.post(sum_differs(terms, constant, guard))
        elif is_difference(terms, constant) and solver._name is None:  # a name needs its own goal
            helpers(solver).network.add(solver, terms[0], negated(terms)[1], -constant, guard)
        else:
            solver.post(sum_at_most(terms, constant, guard))


def is_difference(terms: Terms, constant: int) -> bool:
    return len(terms) == 2 and abs(terms[0][0] * terms[1][0]) == 1 and abs(constant) < LONGEST


def link_values(solver: Engine, terms: Terms, constant: int) -> None:
    """Carry holes across `a*x + b*y == constant`, which bounds alone would not."""
    if all(2 <= x.high - x.low < FEW_VALUES for _, x in terms):
        for (a, x), (b, y) in (terms, terms[::-1]):
            for value in range(x.low, x.high + 1):
                other, rest = divmod(constant - a * value, b)
                solver.add_clause([x.ne(value)] if rest else [x.ne(value), y.eq(other)])


def negated(terms: Terms) -> Terms:
    return tuple((-a, x) for a, x in terms)
