"""One engine's compiler, from formulas and expressions to clauses and goals.

A comparison becomes a clause where one will do, a difference constraint if it has two terms of
weight 1, and otherwise a linear goal. Goals deal in `IntVar`s alone: a literal, a finite variable
or a term that is not linear gets an auxiliary one, which its definition fully decides. Such a
definition is shared, so it is no part of the named constraint that first needed it.

The goals lie above this layer. A subclass in `constraints/primitives.py` supplies them.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import TypeAlias, cast

from engine.lowlevel import Constraint, Operand
from engine.modelling.comparisons import (
    Terms,
    extent,
    link_values,
    negated,
    normal_form,
    own_literal,
)
from engine.modelling.formulas import Atom, Encoder, GlobalAtom, signed
from engine.modelling.operands import check_owner
from engine.search.optimise import Scaled
from engine.solver import Engine
from engine.variables.expressions import (
    Comparison,
    Expression,
    Formula,
    Operation,
    flatten,
    integer,
    operand,
    truth_valued,
    weighted_sum,
)
from engine.variables.finite import FiniteVar
from engine.variables.integers import IntVar
from engine.variables.literals import Literal

View: TypeAlias = tuple[int, IntVar]  # `(1, x)` stands for x, and `(-1, x)` for 1 - x


def compiler_of(solver: Engine) -> Compiler:
    """The whole of an engine's compiler, of which the engine itself knows only a part."""
    return cast(Compiler, solver._compiler)


def as_int(solver: Engine, item: Operand) -> IntVar:
    """An integer variable that equals an operand."""
    return solver._compiler.as_int(item)


def literal_for(solver: Engine, formula: Literal | Formula) -> Literal:
    """A literal that is true just when the formula is: to assume, count, wait for or look up."""
    if not isinstance(solver, Engine):
        raise TypeError(f"literal_for takes an Engine and then a formula, not {solver!r:.80}")
    return solver._compiler.literal_for(truth_valued(formula, "literal_for"))


class Compiler(ABC):
    """In each method that takes a `condition`, the constraint holds only where that is true."""

    def __init__(self, solver: Engine) -> None:
        self.solver, self.registry, self.names = solver, solver._registry, solver._work.names
        self.gates: dict[Hashable, int] = {}  # the DIMACS number of each gate's output
        self.variables: dict[Hashable, IntVar] = {}  # for sums, objectives and comparisons
        self.views: dict[int, tuple[object, View]] = {}  # by id, so each keeps its term alive

    # The primitives

    @abstractmethod
    def post_linear(
        self, terms: Terms, limit: int, condition: Literal | None, coarse: bool = False
    ) -> None:
        """The sum is at most the limit. If `coarse`, the last term gets few new literals."""

    @abstractmethod
    def post_not_equal(self, terms: Terms, value: int, condition: Literal | None) -> None:
        """The sum is not the value."""

    @abstractmethod
    def post_difference(self, terms: Terms, limit: int, condition: Literal | None) -> None:
        """As `post_linear`, for two terms whose coefficients are 1 or -1."""

    @abstractmethod
    def define_operation(self, term: Operation) -> IntVar:
        """A new variable that equals a product, quotient, remainder, power or absolute value."""

    # Constraints and formulas

    def post(self, constraint: object) -> None:
        if isinstance(constraint, Comparison):
            self.post_comparison(constraint)
        elif isinstance(constraint, Formula) and is_half_reification(constraint):
            condition, comparison = constraint._operands
            self.registry.own(condition)
            self.post_comparison(comparison, condition)
        elif isinstance(constraint, Formula):
            root = signed(constraint, True)
            Encoder(self, root[0]).require(root)
        elif isinstance(constraint, Constraint):
            check_owner(self.solver, constraint.operands)
            constraint.post(self.solver)
        else:
            raise TypeError(f"cannot post {constraint!r:.80}: {posting_hint(constraint)}")

    def literal_for(self, formula: Literal | Formula) -> Literal:
        root = signed(formula, True)
        return self.solver.literal(Encoder(self, root[0]).number(root))

    # Atoms

    def prepare(self, atom: Atom) -> None:
        """Raise whatever posting an atom would, and require nothing."""
        if isinstance(atom, Comparison):
            self.normalise(atom)
        else:
            for item in atom._operands:
                if isinstance(item, Expression):
                    self.linearise(item)

    def post_atom(self, atom: Atom, holds: bool, condition: Literal | None) -> None:
        """Require an atom to hold, or not to."""
        if isinstance(atom, Comparison):
            self.post_comparison(atom if holds else ~atom, condition)
        elif holds:
            atom._post(self.solver, condition)
        else:
            negation = ~atom._definition()
            self.post(negation if condition is None else condition >> negation)

    def post_comparison(self, comparison: Comparison, condition: Literal | None = None) -> None:
        self.enforce(*self.normalise(comparison), condition)

    def reify(self, atom: Atom) -> Literal:
        """A literal that is true just when an atom holds."""
        if isinstance(atom, GlobalAtom):
            return self.literal_for(atom._definition())
        terms, relation, constant = self.normalise(atom)
        literal = own_literal(self.solver, terms, relation, constant)
        if literal is not None:
            return literal
        key = terms, relation == "<=", constant
        if key not in self.variables:
            flag = self.solver.new_int(0, 1, auxiliary=True)
            with self.names.under(None):
                if relation == "<=":
                    self.enforce(terms, "<=", constant, flag.ge(1))
                    self.enforce(negated(terms), "<=", -constant - 1, flag.le(0))
                else:
                    self.enforce(terms, "==", constant, flag.ge(1))
                    self.enforce(terms, "!=", constant, flag.le(0))
            self.variables[key] = flag
        return self.variables[key].le(0) if relation == "!=" else self.variables[key].ge(1)

    def normalise(self, comparison: Comparison) -> tuple[Terms, str, int]:
        terms, offset = self.linearise(weighted_sum((1, -1), (comparison._left, comparison._right)))
        return normal_form(terms, comparison._relation, -offset)

    def enforce(
        self, terms: Terms, relation: str, constant: int, condition: Literal | None
    ) -> None:
        """Post a comparison that is in normal form."""
        solver = self.solver
        unless = [] if condition is None else [~condition]
        literal = own_literal(solver, terms, relation, constant)
        if literal is not None:
            solver.add_clause([*unless, literal])
        elif relation == "==":
            self.enforce(terms, "<=", constant, condition)
            self.enforce(negated(terms), "<=", -constant, condition)
            if len(terms) == 2 and condition is None:
                link_values(solver, terms, constant)
        elif relation == "!=":
            self.post_not_equal(terms, constant, condition)
        elif extent(terms)[1] - min(abs(a) for a, _ in terms) <= constant:
            below_top = [x.le(x.high - 1) if a > 0 else x.ge(x.low + 1) for a, x in terms]
            solver.add_clause(unless + below_top)
        elif len(terms) == 2 and abs(terms[0][0] * terms[1][0]) == 1:
            self.post_difference(terms, constant, condition)
        else:
            self.post_linear(terms, constant, condition)

    # Objectives

    def objective(self, expression: Expression) -> Scaled:
        terms, constant = self.linearise(expression)
        if len(terms) == 1:
            return Scaled(terms[0][1], terms[0][0], constant)
        factor = math.gcd(*[a for a, _ in terms]) or 1
        terms = tuple((a // factor, x) for a, x in terms)
        if terms not in self.variables:
            variable = self.solver.new_int(*extent(terms), auxiliary=True)
            self.post_objective(terms, variable, 0)
            self.variables[terms] = variable
        return Scaled(self.variables[terms], factor, constant)

    def post_objective(self, terms: Terms, objective: IntVar, constant: int) -> None:
        """The sum equals `objective + constant`, and only the search reads the objective's bounds.

        A literal for each partial sum would be of no use, and each bound would have to pass them.
        """
        terms = (*terms, (-1, objective))
        self.post_linear(terms, constant, None, coarse=True)
        self.post_linear(negated(terms), -constant, None, coarse=True)

    # Variables for operands

    def as_int(self, item: Operand) -> IntVar:
        if isinstance(item, IntVar):
            self.registry.own(item)
            return item
        terms, constant = self.linearise(operand(item))
        if len(terms) == 1 and terms[0][0] == 1 and constant == 0:
            return terms[0][1]
        if (terms, constant) not in self.variables:
            low, high = extent(terms)
            variable = self.solver.new_int(low + constant, high + constant, auxiliary=True)
            if terms:
                with self.names.under(None):
                    self.enforce((*terms, (-1, variable)), "==", -constant, None)
            self.variables[terms, constant] = variable
        return self.variables[terms, constant]

    def linearise(self, item: Operand) -> tuple[Terms, int]:
        """An operand as a sum over distinct integers that are not fixed, and a constant."""
        parts, constant = flatten(item)
        weights: dict[IntVar, int] = {}
        for weight, part in parts:
            sign, variable = (1, part) if type(part) is IntVar else self.view(part)
            self.registry.own(variable)
            constant += weight * (sign < 0)
            if variable.low == variable.high:
                constant += sign * weight * variable.low
            else:
                weights[variable] = weights.get(variable, 0) + sign * weight
        return tuple((a, x) for x, a in weights.items() if a), constant

    def view(self, term: object) -> View:
        """The integer behind a literal, a finite variable, a formula or an operation."""
        if id(term) not in self.views:
            with self.names.under(None):
                for inner in self.innermost_first(term):
                    self.views[id(inner)] = inner, self.define(inner)
        return self.views[id(term)][1]

    def innermost_first(self, term: object) -> Iterator[object]:
        """A term after the operations inside it that have no view yet, however deep they nest."""
        pending = [(term, False)]
        while pending:
            node, opened = pending.pop()
            if id(node) in self.views:
                continue
            if opened or not isinstance(node, Operation):
                yield node
            else:
                pending.append((node, True))
                inner = [part for item in node.operands for _, part in flatten(item)[0]]
                pending += [(part, False) for part in inner if isinstance(part, Operation)]

    def define(self, term: object) -> View:
        if isinstance(term, Literal):
            return self.define_literal(term)
        if isinstance(term, FiniteVar):
            return 1, self.define_finite(term)
        if isinstance(term, Formula):
            return self.view(self.literal_for(term))
        if isinstance(term, Operation):
            return 1, self.define_operation(term)
        raise TypeError(f"{term!r:.80} cannot be part of an expression")

    def define_literal(self, term: Literal) -> View:
        self.registry.own(term)
        owner = self.registry.owner(term._code)
        if isinstance(owner, IntVar) and (owner.low, owner.high) == (0, 1):
            return 1 if term is owner.ge(1) else -1, owner
        if term._code & 1:
            return -1, self.view(~term)[1]
        flag = self.solver.new_int(0, 1, term.name, auxiliary=True)
        self.equate(term, flag.ge(1))
        return 1, flag

    def define_finite(self, term: FiniteVar) -> IntVar:
        self.registry.own(term)
        values = sorted(integer(value) for value in term.values)
        gaps = [range(a + 1, b) for a, b in pairwise(values)]
        variable = self.solver.new_int(values[0], values[-1], term.name, holes=gaps, auxiliary=True)
        for value in values:
            self.equate(term.eq(value), variable.eq(value))
        return variable

    def equate(self, one: Literal, other: Literal) -> None:
        self.solver.add_clause([~one, other])
        self.solver.add_clause([one, ~other])


def is_half_reification(formula: Formula) -> bool:
    """Whether it is `literal >> comparison`. Constraints post many, so they skip the encoder."""
    return formula._operator == ">>" and [*map(type, formula._operands)] == [Literal, Comparison]


def posting_hint(item: object) -> str:
    """What a user who tried to post this most likely meant."""
    if hasattr(item, "gi_code"):
        return "write @propagator above its generator function"
    if callable(item):
        return "call the propagator with its arguments to make a goal"
    if isinstance(item, list | tuple):
        return "use add_clause for a clause, and post goals one at a time"
    return "give a goal, made by calling a @propagator, or a formula"
