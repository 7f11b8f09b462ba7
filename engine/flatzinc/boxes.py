"""Searching for unbounded integers in a box, and showing that nothing lies outside it.

That the box holds no further solution says nothing about the model. So before the search is called
complete, `outside` is refuted too: a finite relaxation, in which one value just past each wall
stands for all the integers out there.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from engine.flatzinc.comparisons import Linear, comparison_in, linear
from engine.flatzinc.inference import Interval, symbols_in
from engine.formats.flatzinc.model import BoolSymbol, Constraint, IntSet, IntSymbol, Model
from engine.variables.integers import MAX_INT

Bounds = dict[IntSymbol, Interval]

LIMIT = MAX_INT - 1  # leaves room for the value past a wall
REACHES = (2**12, 2**20, 2**31, 2**46, 2**62)  # small boxes first: bounds can creep across one


def box_for(bounds: Bounds, reach: int) -> Bounds:
    """Each bound that the engine can hold stays, and the others are put at a distance."""
    box = {}
    for x, (low, high) in bounds.items():
        first = low if low >= -LIMIT else min(high, 0) - reach
        last = high if high <= LIMIT else max(low, 0) + reach
        box[x] = min(max(first, -LIMIT), LIMIT), max(min(last, LIMIT), -LIMIT)
    return box


def domains_in(box: Bounds) -> dict[IntSymbol, IntSet]:
    return {x: x.domain.within(*walls) for x, walls in box.items()}


def outside(
    model: Model, bounds: Bounds, box: Bounds
) -> tuple[Model, dict[IntSymbol, IntSet]] | None:
    """A model, with its domains, that has a solution if this one has any outside the box.

    None if the bounds, which all solutions keep to, leave no room there.
    """
    relaxation = Relaxation()
    domains = domains_in(box)
    for x, (low, high) in box.items():
        for sign, wall, bound in (-1, low, bounds[x][0]), (1, high, bounds[x][1]):
            if sign * bound > sign * wall:
                domains[x] = IntSet([*domains[x].spans, (wall + sign, wall + sign)])
                past = relaxation.past[x, sign] = BoolSymbol("past", x.line)
                relaxation.add(x.line, "int_eq_reif", x, wall + sign, past)
    if not relaxation.past:
        return None
    relaxation.add(0, "bool_clause", list(relaxation.past.values()), [])
    loose = {x for x, _ in relaxation.past}
    for constraint in model.constraints:
        if loose.isdisjoint(symbols_in(constraint)):
            relaxation.constraints.append(constraint)
        elif found := comparison_in(constraint):
            form, mode, control = found
            relaxation.require(form, [], [control], constraint.line)
            if mode == "reif":
                relaxation.require(form.negated(), [control], [], constraint.line)
        else:
            for premises, form in consequences(constraint):
                given = [relaxation.reaching(constraint.line, *premise) for premise in premises]
                relaxation.require(form, [], given, constraint.line)
    return replace(model, constraints=relaxation.constraints), domains


def consequences(constraint: Constraint) -> Iterator[tuple[list[Any], Linear]]:
    """Linear facts that follow from a constraint, each where `sign * x >= least` for some triples.

    A least is 0 or 1, so the value past a wall answers for all those that it stands for.
    """
    match constraint.name, constraint.arguments:
        case "int_abs", [x, z]:
            for sign in 1, -1:
                yield [(sign, x, 0)], linear([sign, -1], [x, z], "==", 0)
        case "int_times", [x, y, z]:
            for one, other in (x, y), (y, x):
                yield [(1, one, 0), (-1, one, 0)], linear([1], [z], "==", 0)
                for a, b in itertools.product((1, -1), repeat=2):
                    yield [(a, one, 1), (b, other, 1)], linear([a, -a * b], [one, z], "<=", 0)


class Relaxation:
    def __init__(self) -> None:
        self.constraints: list[Constraint] = []
        self.past: dict[tuple[IntSymbol, int], BoolSymbol] = {}  # by variable and side

    def add(self, line: int, name: str, *arguments: Any) -> None:
        self.constraints.append(Constraint(name, list(arguments), line))

    def reaching(self, line: int, sign: int, x: Any, least: int) -> BoolSymbol:
        holds = BoolSymbol("reaching", line)
        self.add(line, "int_lin_ge_reif", [sign], [x], least, holds)
        return holds

    def require(self, form: Linear, unless: list[Any], given: list[Any], line: int) -> None:
        if form.relation == "==" and form.constant % (math.gcd(*form.terms.values()) or 1):
            self.add(line, "bool_clause", unless, given)
        elif form.relation == "==":
            for side in form._replace(relation="<="), form.mirrored("<="):
                self.add(line, "bool_clause", unless + self.ways(side, line), given)
        elif form.relation == "!=":
            less = self.ways(Linear(form.terms, "<=", form.constant - 1), line)
            greater = self.ways(form.mirrored("<=", 1), line)
            self.add(line, "bool_clause", unless + less + greater, given)
        else:
            self.add(line, "bool_clause", unless + self.ways(form, line), given)

    def ways(self, form: Linear, line: int) -> list[BoolSymbol]:
        """An inequality holds as it stands, or a term's true value may be less than it seems."""
        holds = BoolSymbol("holds", line)
        coefficients, items = list(form.terms.values()), list(form.terms)
        self.add(line, "int_lin_le_imp", coefficients, items, form.constant, holds)
        sides = [(x, -1 if a > 0 else 1) for x, a in form.terms.items()]
        return [holds, *[self.past[side] for side in sides if side in self.past]]
