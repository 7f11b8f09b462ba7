"""Linear comparisons, handed to the engine's compiler as terms, with no expression in between."""

from __future__ import annotations

from typing import Any

from engine.flatzinc.comparisons import Linear
from engine.flatzinc.translation import Translation
from engine.modelling.comparisons import Terms, collect, negated, normal_form, opposite, own_literal

LISTED = 2500  # pairs of values, up to which an equation that asks for it is domain consistent


def terms_of(t: Translation, form: Linear) -> tuple[Terms, str, int]:
    terms, fixed = collect([(a, t.view(x)) for x, a in form.terms.items()])
    return normal_form(terms, form.relation, form.constant - fixed)


def compare(t: Translation, form: Linear, control: Any, mode: str) -> None:
    terms, relation, constant = terms_of(t, form)
    literal = own_literal(t.true, terms, relation, constant)
    if literal is not None:
        t.same(literal, control, mode)
        return
    condition = t.literal(control)
    if condition is not t.false:
        t.compiler.enforce(terms, relation, constant, None if condition is t.true else condition)
    if mode == "reif" and condition is not t.true:
        otherwise = None if condition is t.false else ~condition
        t.compiler.enforce(*opposite(terms, relation, constant), otherwise)


def define(t: Translation, form: Linear, total: Any) -> None:
    """An equation with a variable of coefficient 1 or -1 that no other constraint speaks of."""
    sign = -form.terms[total]
    rest, fixed = collect([(a, t.view(x)) for x, a in form.terms.items() if x is not total])
    constant = sign * (form.constant - fixed)
    t.compiler.post_total(rest if sign > 0 else negated(rest), t.view(total), constant)


def by_table(t: Translation, form: Linear) -> bool:
    """List the solutions of an equation of three variables, if they are few."""
    if form.relation != "==" or len(form.terms) != 3:
        return False
    (x, a), (y, b), (z, c) = sorted(form.terms.items(), key=lambda term: t.size(term[0]))
    if t.size(x) * t.size(y) > LISTED:
        return False
    rests = [(u, v, form.constant - a * u - b * v) for u in t.domain(x) for v in t.domain(y)]
    t.table([x, y, z], [(u, v, rest // c) for u, v, rest in rests if not rest % c])
    return True
