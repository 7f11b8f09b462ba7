"""Minimum, maximum, absolute value, product, division and power, and the operators for them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from engine.constraints.extremes import reached
from engine.constraints.ranges import (
    Range,
    base_range,
    factor_range,
    narrowing,
    power_range,
    product_range,
)
from engine.modelling.comparisons import (
    IntegerConstraint,
    Operand,
    as_int,
    define,
    operands,
    post_implied,
)
from engine.variables.expressions import Operation, operand, weighted_sum
from engine.variables.integers import IntVar

if TYPE_CHECKING:
    from engine.solver import Engine


def maximum(items: Iterable[Operand], result: Operand) -> IntegerConstraint:
    """The result is the greatest of the items. With no items there is no solution."""
    return IntegerConstraint("maximum", post_maximum, operands(items, "the items"), operand(result))


def minimum(items: Iterable[Operand], result: Operand) -> IntegerConstraint:
    """The result is the least of the items. With no items there is no solution."""
    return IntegerConstraint("minimum", post_minimum, operands(items, "the items"), operand(result))


def absolute(x: Operand, result: Operand) -> IntegerConstraint:
    """`abs(x) == result`."""
    return over_variables("absolute", post_absolute, x, result)


def product(x: Operand, y: Operand, result: Operand) -> IntegerConstraint:
    """`x * y == result`."""
    return over_variables("product", post_product, x, y, result)


def quotient(x: Operand, y: Operand, result: Operand, rounding: str = "floor") -> IntegerConstraint:
    """`x // y == result`, and `y != 0`. With `rounding="truncate"` it rounds towards zero."""
    truncate = truncates(rounding)

    def post(solver: Engine, x: IntVar, y: IntVar, result: IntVar) -> None:
        post_division(solver, x, y, result, helper(solver, remainder_range(x, y)), truncate)

    return over_variables("quotient", post, x, y, result)


def remainder(
    x: Operand, y: Operand, result: Operand, rounding: str = "floor"
) -> IntegerConstraint:
    """`x % y == result`, and `y != 0`. With `rounding="truncate"` it has the sign of x, not y."""
    truncate = truncates(rounding)

    def post(solver: Engine, x: IntVar, y: IntVar, result: IntVar) -> None:
        post_division(solver, x, y, helper(solver, quotient_range(x, y)), result, truncate)

    return over_variables("remainder", post, x, y, result)


def power(x: Operand, y: Operand, result: Operand) -> IntegerConstraint:
    """`x ** y == result`. For a negative y it is rounded towards zero, and x cannot be 0."""
    return over_variables("power", post_power, x, y, result)


def truncates(rounding: str) -> bool:
    if rounding not in ("floor", "truncate"):
        raise ValueError(f"rounding must be 'floor' or 'truncate', not {rounding!r:.80}")
    return rounding == "truncate"


def over_variables(name: str, post: Any, *items: Operand) -> IntegerConstraint:
    def convert(solver: Engine, *items: Operand) -> None:
        post(solver, *[as_int(solver, item) for item in items])

    return IntegerConstraint(name, convert, *map(operand, items))


def post_maximum(
    solver: Engine, items: tuple[Operand, ...], result: Operand, sign: int = 1
) -> None:
    variables = dict.fromkeys(as_int(solver, item) for item in items)
    post_greatest(solver, tuple((sign, x) for x in variables), sign, as_int(solver, result))


def post_minimum(solver: Engine, items: tuple[Operand, ...], result: Operand) -> None:
    post_maximum(solver, items, result, -1)


def post_absolute(solver: Engine, x: IntVar, result: IntVar) -> None:
    solver.add_clause([result.ge(0)])
    post_greatest(solver, ((1, x), (-1, x)), 1, result)


def post_greatest(
    solver: Engine, items: tuple[tuple[int, IntVar], ...], result_sign: int, result: IntVar
) -> None:
    for sign, x in items:
        solver.post(sign * x <= result_sign * result)
    if items:
        solver.post(reached(items, result_sign, result))
    else:
        solver.add_clause([])


def post_product(solver: Engine, x: IntVar, y: IntVar, result: IntVar) -> None:
    for one, other in ((x, y), (y, x)):
        if one.low == one.high:
            solver.post(one.low * other == result)
            return
    for one, other in ((x, y), (y, x)):
        if (one.low, one.high) == (0, 1):
            post_implied(solver, one.ge(1), result == other)
            solver.add_clause([one.ge(1), result.eq(0)])
            solver.post(narrowing(product_range, (x, y), result))
            return
    if x is y:
        post_power(solver, x, as_int(solver, 2), result)
        return
    solver.post(narrowing(product_range, (x, y), result))
    solver.post(narrowing(factor_range, (result, y), x))
    solver.post(narrowing(factor_range, (result, x), y))


def post_power(solver: Engine, x: IntVar, y: IntVar, result: IntVar) -> None:
    if y.low < 0:
        solver.add_clause([x.ne(0), y.ge(0)])
    solver.post(narrowing(power_range, (x, y), result))
    solver.post(narrowing(base_range, (result, y, x), x))


def post_division(
    solver: Engine, x: IntVar, y: IntVar, whole: IntVar, rest: IntVar, truncate: bool
) -> None:
    """`x == whole * y + rest`, with the rest smaller than y and of the right sign."""
    if y.low == y.high:
        solver.post(x == y.low * whole + rest)
    else:
        reach = 0 if truncate else size(y)
        multiple = helper(solver, (min(x.low, 0) - reach, max(x.high, 0) + reach))
        post_product(solver, whole, y, multiple)
        solver.post(x == multiple + rest)
    solver.add_clause([y.ne(0)])
    signed = x if truncate else y
    solver.add_clause([signed.le(-1), rest.ge(0)])
    solver.add_clause([signed.ge(1), rest.le(0)])
    for sign, condition in ((1, y.ge(1)), (-1, y.le(-1))):
        if max(sign * y.low, sign * y.high) > 0:
            for side in (1, -1):
                smaller = weighted_sum((side, -sign), (rest, y)) < 0
                post_implied(solver, condition, smaller)


def helper(solver: Engine, bounds: Range) -> IntVar:
    return solver.new_int(*bounds, auxiliary=True)


def size(x: IntVar) -> int:
    return max(-x.low, x.high)


def quotient_range(x: IntVar, y: IntVar) -> Range:
    most = -(-size(x) // max(1, y.low, -y.high))
    return 0 if x.low >= 0 and y.low >= 0 else -most, most


def remainder_range(x: IntVar, y: IntVar) -> Range:
    most = max(0, size(y) - 1)
    return 0 if x.low >= 0 and y.low >= 0 else -most, most


@define.register
def define_operation(term: Operation, solver: Any) -> tuple[int, IntVar]:
    """An operator must have a value everywhere, or `~` of a comparison with it would be unclear."""
    x, y = as_int(solver, term.operands[0]), as_int(solver, term.operands[-1])
    bounds = (x.low, x.high), (y.low, y.high)
    if term.symbol == "abs":
        result = helper(solver, (max(0, x.low, -x.high), size(x)))
        post_absolute(solver, x, result)
    elif term.symbol == "*":
        result = helper(solver, product_range(*bounds))
        post_product(solver, x, y, result)
    elif term.symbol == "**":
        if y.low < 0:
            raise ValueError(f"the exponent of {term!r} can be negative: post power(x, y, result)")
        result = helper(solver, power_range(*bounds))
        post_power(solver, x, y, result)
    else:
        if y.low <= 0 <= y.high and y._floor(0) == 0:
            raise ValueError(
                f"the divisor of {term!r} can be 0: leave 0 out of its domain, or post "
                "quotient(x, y, result) or remainder(x, y, result), which rule it out"
            )
        whole, rest = helper(solver, quotient_range(x, y)), helper(solver, remainder_range(x, y))
        post_division(solver, x, y, whole, rest, False)
        result = whole if term.symbol == "//" else rest
    return 1, result
