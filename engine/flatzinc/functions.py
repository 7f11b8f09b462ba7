"""The builtins whose last argument is a function of the others. Each is the library's."""

from __future__ import annotations

from typing import Any

from engine.constraints import (
    absolute,
    element,
    maximum,
    minimum,
    power,
    product,
    quotient,
    remainder,
)
from engine.flatzinc.translation import Translation


def int_abs(t: Translation, *items: Any) -> None:
    t.solver.post(absolute(*t.operands(items)))


def int_times(t: Translation, *items: Any) -> None:
    t.solver.post(product(*t.operands(items)))


def int_div(t: Translation, *items: Any) -> None:
    x, y, z = t.operands(items)
    t.solver.post(quotient(x, y, z, rounding="truncate"))


def int_mod(t: Translation, *items: Any) -> None:
    x, y, z = t.operands(items)
    t.solver.post(remainder(x, y, z, rounding="truncate"))


def int_pow(t: Translation, *items: Any) -> None:
    t.solver.post(power(*t.operands(items)))


def greatest(t: Translation, z: Any, items: list[Any]) -> None:
    t.solver.post(maximum(t.operands(items), t.operand(z)))


def least(t: Translation, z: Any, items: list[Any]) -> None:
    t.solver.post(minimum(t.operands(items), t.operand(z)))


def array_element(t: Translation, index: Any, array: list[Any], result: Any) -> None:
    """Only the entries within the index's bounds are given variables."""
    reachable = list(t.domain(index).within(1, len(array))) or [1]
    first, last = reachable[0], reachable[-1]
    items = t.operands(array[first - 1 : last])
    t.solver.post(element(t.operand(index), items, t.operand(result), first=first))
