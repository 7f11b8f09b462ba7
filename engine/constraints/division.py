"""`quotient`, `remainder`, `//` and `%`: a product and a sum, with a small remainder."""

from __future__ import annotations

from engine.constraints.product import Product
from engine.lowlevel import Constraint, Operand
from engine.modelling.intervals import (
    declared,
    magnitude,
    quotient_range,
    remainder_range,
)
from engine.solver import Engine
from engine.variables.expressions import weighted_sum
from engine.variables.integers import IntVar


def quotient(x: Operand, y: Operand, result: Operand, rounding: str = "floor") -> Constraint:
    """`x // y == result`, and `y != 0`. With `rounding="truncate"` it rounds towards zero."""
    return Quotient("quotient", rounding, x, y, result)


def remainder(x: Operand, y: Operand, result: Operand, rounding: str = "floor") -> Constraint:
    """`x % y == result`, and `y != 0`. With `rounding="truncate"` it has the sign of x, not y."""
    return Remainder("remainder", rounding, x, y, result)


class Division(Constraint):
    def __init__(self, name: str, rounding: str, *operands: Operand) -> None:
        if rounding not in ("floor", "truncate"):
            raise ValueError(f"rounding must be 'floor' or 'truncate', not {rounding!r:.80}")
        super().__init__(name, *map(self.checked, operands))
        self.truncate = rounding == "truncate"


class Quotient(Division):
    def post(self, solver: Engine) -> None:
        x, y, result = self.as_ints(solver, self.operands)
        rest = solver.new_int(*remainder_range(declared(x), declared(y)), auxiliary=True)
        post_division(solver, self.name, x, y, result, rest, self.truncate)


class Remainder(Division):
    def post(self, solver: Engine) -> None:
        x, y, result = self.as_ints(solver, self.operands)
        whole = solver.new_int(*quotient_range(declared(x), declared(y)), auxiliary=True)
        post_division(solver, self.name, x, y, whole, result, self.truncate)


def post_division(
    solver: Engine, name: str, x: IntVar, y: IntVar, whole: IntVar, rest: IntVar, truncate: bool
) -> None:
    """`x == whole * y + rest`, with the rest smaller than y and of the right sign."""
    if y.low == y.high:
        solver.post(x == y.low * whole + rest)
    else:
        reach = 0 if truncate else magnitude(declared(y))
        multiple = solver.new_int(min(x.low, 0) - reach, max(x.high, 0) + reach, auxiliary=True)
        solver.post(Product(name, whole, y, multiple))
        solver.post(x == multiple + rest)
    solver.add_clause([y.ne(0)])
    signed = x if truncate else y
    solver.add_clause([signed.le(-1), rest.ge(0)])
    solver.add_clause([signed.ge(1), rest.le(0)])
    for sign, condition in ((1, y.ge(1)), (-1, y.le(-1))):
        if max(sign * y.low, sign * y.high) > 0:
            for side in (1, -1):
                smaller = weighted_sum((side, -sign), (rest, y)) < 0
                solver.post(condition >> smaller)
