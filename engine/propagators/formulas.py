"""Boolean formulas as plain trees. `engine.constraints` turns them into clauses."""

from __future__ import annotations

from typing import Any


class Formula:
    """Literals joined with `&`, `|`, `^`, `~` and `>>` (implies). Give it to `Engine.post`."""

    def __init__(self, operator: str, *operands: Any) -> None:
        self._operator = operator
        self._operands = operands


def join(operator: str, left: Any, right: Any) -> Formula:
    """What `left & right` and the like give; `operator` is "&", "|", "^" or ">>"."""
    return Formula(operator, left, right)
