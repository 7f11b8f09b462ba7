"""`product` and `*`, by interval arithmetic in each direction."""

from __future__ import annotations

from engine.constraints.interval_bounds import interval_bounds
from engine.constraints.power import Power
from engine.lowlevel import Constraint, Operand
from engine.modelling.intervals import (
    factor_range,
    product_range,
)
from engine.solver import Engine


def product(x: Operand, y: Operand, result: Operand) -> Constraint:
    """`x * y == result`."""
    return Product("product", *map(Constraint.checked, (x, y, result)))


class Product(Constraint):
    def post(self, solver: Engine) -> None:
        x, y, result = self.as_ints(solver, self.operands)
        of_product = interval_bounds.named(self.name, rule=product_range)
        of_factor = interval_bounds.named(f"{self.name}_factor", rule=factor_range)
        for one, other in ((x, y), (y, x)):
            if one.low == one.high:
                solver.post(one.low * other == result)
                return
        for one, other in ((x, y), (y, x)):
            if (one.low, one.high) == (0, 1):
                solver.post(one.ge(1) >> (result == other))
                solver.add_clause([one.ge(1), result.eq(0)])
                solver.post(of_product((x, y), result))
                return
        if x is y:
            solver.post(Power(self.name, x, 2, result))
            return
        solver.post(of_product((x, y), result))
        solver.post(of_factor((result, y), x))
        solver.post(of_factor((result, x), y))
