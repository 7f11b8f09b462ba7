"""`absolute` and `abs`: the maximum of a variable and its negation."""

from __future__ import annotations

from engine.constraints.maximum import post_maximum
from engine.lowlevel import Constraint, Operand
from engine.solver import Engine


def absolute(x: Operand, result: Operand) -> Constraint:
    """`abs(x) == result`."""
    return Absolute("absolute", *map(Constraint.checked, (x, result)))


class Absolute(Constraint):
    def post(self, solver: Engine) -> None:
        x, result = self.as_ints(solver, self.operands)
        solver.add_clause([result.ge(0)])
        post_maximum(solver, self.name, ((1, x), (-1, x)), 1, result)
