"""Boolean formulas as plain, immutable trees. `engine.constraints.logic` turns them into clauses.

A leaf is a literal or an *atom*, such as a comparison of integers. An atom is of a subclass with an
operator of its own and no operands, which overrides `__invert__`, `__repr__` and `_variables`.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from engine.kernel.formula import members

if TYPE_CHECKING:
    from engine.propagators.variables import Literal, Variable

CONNECTIVES = frozenset({"&", "|", "^", ">>", "~"})
SHOWN_DEPTH = 4
SHOWN_OPERANDS = 6


class Formula:
    """Literals joined with `&`, `|`, `^`, `~` and `>>` (implies). Give it to `Engine.post`."""

    def __init__(self, operator: str, *operands: Any) -> None:
        self._operator = operator
        self._operands = operands

    def __and__(self, other: Literal | Formula) -> Formula:
        return join("&", self, other)

    def __or__(self, other: Literal | Formula) -> Formula:
        return join("|", self, other)

    def __xor__(self, other: Literal | Formula) -> Formula:
        return join("^", self, other)

    def __rshift__(self, other: Literal | Formula) -> Formula:
        return join(">>", self, other)

    def implies(self, other: Literal | Formula) -> Formula:
        """The formula `self >> other`."""
        return join(">>", self, other)

    def __invert__(self) -> Formula:
        return self._operands[0] if self._operator == "~" else Formula("~", self)

    def __bool__(self) -> bool:
        raise TypeError(
            f"{self!r:.80} has no truth value: post it, or ask about literal_for(solver, formula); "
            "write `a & b`, `a | b` and `~a` in place of `and`, `or` and `not`"
        )

    def __repr__(self) -> str:
        return shown(self, SHOWN_DEPTH)

    def _variables(self) -> Iterable[Variable]:
        """Of an atom: the variables that it speaks of."""
        return ()


def join(operator: str, left: Any, right: Any) -> Formula:
    """What `left & right` and the like give; `operator` is "&", "|", "^" or ">>"."""
    return Formula(operator, operand(left, operator), operand(right, operator))


def all_of(formulas: Iterable[Literal | Formula]) -> Formula:
    """The formula that all of some literals or formulas hold. It is true if there are none."""
    return Formula("&", *[operand(f, "all_of") for f in members(formulas, "all_of's argument")])


def any_of(formulas: Iterable[Literal | Formula]) -> Formula:
    """The formula that at least one of them holds. It is false if there are none."""
    return Formula("|", *[operand(f, "any_of") for f in members(formulas, "any_of's argument")])


def operand(item: Any, user: str) -> Any:
    if isinstance(item, Formula) or hasattr(item, "_negation"):  # Literal's module imports this one
        return item
    hint = ""
    if hasattr(item, "eq"):
        hint = "; write x.eq(value), and put a comparison in brackets"
    elif type(item) is int:
        hint = "; write solver.literal(n) for a DIMACS number, and put a comparison in brackets"
    raise TypeError(
        f"{user} takes literals and formulas, not {item!r:.80} ({type(item).__name__}){hint}"
    )


def shown(item: Any, depth: int) -> str:
    """A formula as it would be written, with its deep and distant parts left out."""
    if not isinstance(item, Formula):
        return repr(item)
    outermost = depth == SHOWN_DEPTH
    if item._operator not in CONNECTIVES:
        return object.__repr__(item) if outermost else f"({item!r})"
    if not item._operands:
        return "all_of([])" if item._operator == "&" else "any_of([])"
    if depth == 0:
        return "..."
    parts = [shown(part, depth - 1) for part in item._operands[:SHOWN_OPERANDS]]
    if item._operator == "~":
        return f"~{parts[0]}"
    text = f" {item._operator} ".join(parts + ["..."] * (len(item._operands) > SHOWN_OPERANDS))
    return text if outermost else f"({text})"
