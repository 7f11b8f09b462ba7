"""Linear comparisons: as clauses where the domains are small, and otherwise as the library's goals.

The clauses for an inequality are those of Tamura et al., "Compiling Finite Linear CSP into SAT".
"""

from __future__ import annotations

import math
from typing import Any

from engine.flatzinc.comparisons import RELATIONS, Linear
from engine.flatzinc.translation import Translation
from engine.variables.expressions import weighted_sum
from engine.variables.literals import Literal

Terms = list[tuple[Any, int]]  # the one with the most values comes last

import os

FEW = int(
    os.environ.get("FEW", 128)
)  # combinations of values, of all terms but the last, for which clauses beat a goal
FEW_PAIRS = int(os.environ.get("FEW_PAIRS", 400))  # the same, for three terms
LISTED = 2500  # the same, for an equation that asks for domain consistency


def compare(t: Translation, form: Linear, control: Any, mode: str, domain: bool = False) -> None:
    if fixed := [x for x in form.terms if t.size(x) == 1]:
        terms = dict(form.terms)
        known = sum(terms.pop(x) * t.domain(x).spans[0][0] for x in fixed)
        form = Linear(terms, form.relation, form.constant - known)
    if len(form.terms) < 2:
        t.same(t.simple(form), control, mode)
    elif not (domain and control is True and by_table(t, form)):
        condition = t.literal(control)
        require(t, form, condition)
        if mode == "reif":
            require(t, form.negated(), ~condition)


def define_objective(t: Translation, form: Linear, objective: Any) -> None:
    if form.terms.get(objective) == 1:
        form = form.mirrored("==")
    if form.terms.get(objective) != -1 or t.size(objective) <= FEW:
        compare(t, form, True, "")
        return
    rest = {x: a for x, a in form.terms.items() if x is not objective}
    terms, known = t.compiler.linearise(weighted_sum(rest.values(), t.operands(rest)))
    t.compiler.post_objective(terms, t.integer(objective), form.constant - known)


def by_size(t: Translation, form: Linear) -> Terms:
    return sorted(form.terms.items(), key=lambda term: t.size(term[0]))


def combinations(t: Translation, terms: Terms) -> float:
    return math.prod([t.size(x) for x, _ in terms[:-1]]) if len(terms) <= 8 else math.inf


def require(t: Translation, form: Linear, condition: Literal) -> None:
    if condition is t.false:
        return
    if len(form.terms) < 2:
        t.any_of([t.simple(form)], condition, "imp")
        return
    terms, constant = by_size(t, form), form.constant
    count = combinations(t, terms)
    few = FEW_PAIRS if len(terms) == 3 else FEW
    if count > few or not t.affords(int(count) * (4 if form.relation == "==" else 1)):
        total = weighted_sum(form.terms.values(), t.operands(form.terms))
        comparison = RELATIONS[form.relation](total, constant)
        t.compiler.post_comparison(comparison, None if condition is t.true else condition)
    elif form.relation == "<=":
        by_bounds(t, terms, constant, condition)
    elif form.relation == "!=":
        by_values(t, terms, constant, condition, equal=False)
    else:
        by_bounds(t, terms, constant, condition)
        by_bounds(t, [(x, -a) for x, a in terms], -constant, condition)
        if len(terms) == 2:  # and holes pass from one to the other
            by_values(t, terms, constant, condition, equal=True)
            if t.size(terms[1][0]) <= 2 * FEW:
                by_values(t, terms[::-1], constant, condition, equal=True)


def by_bounds(t: Translation, terms: Terms, constant: int, condition: Literal) -> None:
    """If the other terms reach some values, the last is at most what they leave."""
    cases = [([~condition], constant)]
    for x, a in terms[:-1]:
        order = t.order_literals(x, a > 0)
        cases = [([*unless, short], rest - a * v) for unless, rest in cases for v, short in order]
    y, b = terms[-1]
    for unless, rest in cases:
        fits = t.at_most(y, rest // b) if b > 0 else ~t.at_most(y, -(rest // -b) - 1)
        if fits is not t.true:
            t.clauses.append([*unless, fits])


def by_values(t: Translation, terms: Terms, constant: int, condition: Literal, equal: bool) -> None:
    """If the other terms have some values, the last is, or is not, what they leave."""
    cases = [([~condition], constant)]
    for x, a in terms[:-1]:
        others = [(v, ~t.equals(x, v)) for v in t.domain(x)]
        cases = [([*unless, other], rest - a * v) for unless, rest in cases for v, other in others]
    y, b = terms[-1]
    for unless, rest in cases:
        matches = t.false if rest % b else t.equals(y, rest // b)
        if equal or matches is not t.false:
            t.clauses.append([*unless, matches if equal else ~matches])


def by_table(t: Translation, form: Linear) -> bool:
    """List the solutions of an equation of three variables, if they are few."""
    terms = by_size(t, form)
    count = combinations(t, terms)
    if form.relation != "==" or len(terms) != 3 or count > LISTED or not t.affords(4 * int(count)):
        return False
    (x, a), (y, b), (z, c) = terms
    rests = [(u, v, form.constant - a * u - b * v) for u in t.domain(x) for v in t.domain(y)]
    t.table([x, y, z], [(u, v, rest // c) for u, v, rest in rests if not rest % c])
    return True
