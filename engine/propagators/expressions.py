"""Integer expressions and comparisons as plain data. `engine.constraints` posts them.

An operator only makes a node, so that `sum` over n terms takes time n. `flatten` collects terms.
"""

from __future__ import annotations

import numbers
import operator
from collections.abc import Iterable
from typing import Any

from engine.propagators.formulas import Formula

OPPOSITE = {"<=": ">", "<": ">=", ">=": "<", ">": "<=", "==": "!=", "!=": "=="}
SHOWN = 8  # terms in a repr


class Arithmetic:
    """The operators of variables and expressions. `//` and `%` round down, as Python's do."""

    __array_ufunc__ = None  # NumPy's integers then leave the operator to us

    def __add__(self, other: Any) -> Expression:
        return Expression((1, 1), (self, operand(other)))

    def __radd__(self, other: Any) -> Expression:
        return Expression((1, 1), (operand(other), self))

    def __sub__(self, other: Any) -> Expression:
        return Expression((1, -1), (self, operand(other)))

    def __rsub__(self, other: Any) -> Expression:
        return Expression((1, -1), (operand(other), self))

    def __neg__(self) -> Expression:
        return Expression((-1,), (self,))

    def __pos__(self) -> Expression:
        return Expression((1,), (self,))

    def __mul__(self, other: Any) -> Expression:
        return times(self, operand(other))

    def __rmul__(self, other: Any) -> Expression:
        return times(self, operand(other))

    def __floordiv__(self, other: Any) -> Expression:
        return applied("//", self, other)

    def __rfloordiv__(self, other: Any) -> Expression:
        return applied("//", other, self)

    def __mod__(self, other: Any) -> Expression:
        return applied("%", self, other)

    def __rmod__(self, other: Any) -> Expression:
        return applied("%", other, self)

    def __pow__(self, other: Any) -> Expression:
        return applied("**", self, other)

    def __rpow__(self, other: Any) -> Expression:
        return applied("**", other, self)

    def __abs__(self) -> Expression:
        return applied("abs", self)


class Operation:
    """A term that is not linear. Posting gives it a variable of its own."""

    def __init__(self, symbol: str, operands: tuple[Any, ...]) -> None:
        self.symbol, self.operands = symbol, operands

    def __repr__(self) -> str:
        if self.symbol == "abs":
            return f"abs({self.operands[0]!r})"
        shown = [f"({o!r})" if isinstance(o, Expression) else repr(o) for o in self.operands]
        return f"({shown[0]} {self.symbol} {shown[1]})"


class Expression(Arithmetic):
    """Integers, variables and literals joined with operators. A literal counts as 1 or 0."""

    def __init__(self, coefficients: Any, parts: Any) -> None:
        self._coefficients, self._parts = coefficients, parts

    def __le__(self, other: Any) -> Comparison:
        return compare(self, "<=", other)

    def __lt__(self, other: Any) -> Comparison:
        return compare(self, "<", other)

    def __ge__(self, other: Any) -> Comparison:
        return compare(self, ">=", other)

    def __gt__(self, other: Any) -> Comparison:
        return compare(self, ">", other)

    def __eq__(self, other: Any) -> Comparison:  # type: ignore[override]
        return compare(self, "==", other)

    def __ne__(self, other: Any) -> Comparison:  # type: ignore[override]
        return compare(self, "!=", other)

    def __hash__(self) -> int:
        return id(self)

    def __bool__(self) -> bool:
        raise TypeError(f"{self!r} has no truth value: post a comparison such as `... != 0`")

    def __repr__(self) -> str:
        terms, constant = flatten(self)
        shown = [
            (a, repr(term) if abs(a) == 1 else f"{abs(a)}*{term!r}") for a, term in terms[:SHOWN]
        ]
        if len(terms) > SHOWN:
            shown.append((1, f"... ({len(terms)} terms)"))
        if constant or not terms:
            shown.append((constant, str(abs(constant))))
        text = "".join([f" {'-' if sign < 0 else '+'} {part}" for sign, part in shown])
        return "-" + text[3:] if shown[0][0] < 0 else text[3:]


class Comparison(Formula, Arithmetic):
    """Two expressions compared. Post it, or join it with others by `&`, `|`, `^`, `~` and `>>`.

    In an expression it counts as 1 where it holds, and as 0 elsewhere.
    """

    def __init__(self, left: Any, relation: str, right: Any) -> None:
        super().__init__("compare")
        self._left, self._relation, self._right = left, relation, right

    def __invert__(self) -> Comparison:
        return Comparison(self._left, OPPOSITE[self._relation], self._right)

    def _variables(self) -> list[Any]:
        return variables_in([self._left, self._right])

    def __bool__(self) -> bool:
        if self._relation == "==" and are_strangers(self._left, self._right):
            return False  # they may share a hash, and then a set or a dict asks
        raise TypeError(
            f"`{self!r}` has no truth value: post it, or compare `.value`s. Write `x is y` to tell "
            "variables apart, `(a <= x) & (x <= b)` for `a <= x <= b`, and engine.constraints' "
            "minimum and maximum for min() and max()"
        )

    def __repr__(self) -> str:
        return f"{self._left!r} {self._relation} {self._right!r}"


def variables_in(items: Iterable[Any]) -> list[Any]:
    """The variables in some operands, or tuples of them, at any depth."""
    found, met, pending = [], set(), list(items)
    while pending:
        item = pending.pop()
        if type(item) is int or id(item) in met:
            continue
        met.add(id(item))
        if isinstance(item, Expression):
            pending.extend(item._parts)
        elif isinstance(item, Comparison):
            pending += [item._left, item._right]
        elif isinstance(item, Formula):
            pending.extend(item._operands)
        elif isinstance(item, Arithmetic):
            found.append(item)
        elif isinstance(item, (Operation, tuple)):
            pending.extend(item if isinstance(item, tuple) else item.operands)
    return found


def are_strangers(one: Any, other: Any) -> bool:
    """Whether these are variables of two engines."""
    if hasattr(one, "_registry") and hasattr(other, "_registry"):
        return one._registry is not other._registry
    return False


def integer(value: Any) -> Any:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{value!r:.80} ({type(value).__name__}) is not an integer")
    return operator.index(value)


def operand(value: Any) -> Any:
    """An int, a variable, an expression, or a formula, which counts as 1 where it holds."""
    if type(value) is int or isinstance(value, (Arithmetic, Formula)):
        return value
    return integer(value)


def times(factor: Any, other: Any) -> Expression:
    return Expression((other,), (factor,)) if type(other) is int else applied("*", factor, other)


def applied(symbol: str, *operands: Any) -> Expression:
    return Expression((1,), (Operation(symbol, tuple([operand(item) for item in operands])),))


def compare(left: Any, relation: str, right: Any) -> Comparison:
    if not isinstance(right, (int, Arithmetic, Formula, numbers.Number)):
        return NotImplemented  # type: ignore[no-any-return]
    return Comparison(left, relation, operand(right))


def weighted_sum(coefficients: Iterable[int], terms: Iterable[Any]) -> Expression:
    """The sum of each term times its coefficient. It is an `Expression` even with no terms."""
    weights, parts = [integer(a) for a in coefficients], [operand(term) for term in terms]
    if len(weights) != len(parts):
        raise ValueError(f"{len(weights)} coefficients do not match {len(parts)} terms")
    return Expression(weights, parts)


def flatten(root: Any) -> tuple[list[tuple[Any, Any]], Any]:
    """An operand's distinct terms, each after its coefficient, and its constant.

    A node is opened once all its parents have been, so one that is shared costs no more.
    """
    top = Expression((1,), (root,))
    parents: dict[Any, Any] = {}
    terms: dict[Any, Any] = {}  # in the order of writing
    pending = [root]
    while pending:
        node = pending.pop()
        if type(node) is Expression:
            parents[id(node)] = parents.get(id(node), 0) + 1
            if parents[id(node)] == 1:
                pending.extend(reversed(node._parts))
        elif type(node) is not int:
            terms[id(node)] = node
    weights: dict[Any, Any] = {id(top): 1}
    constant: Any = 0
    pending = [top]
    while pending:
        node = pending.pop()
        weight = weights.pop(id(node))
        for coefficient, part in zip(node._coefficients, node._parts, strict=True):
            if type(part) is int:
                constant += weight * coefficient * part
                continue
            weights[id(part)] = weights.get(id(part), 0) + weight * coefficient
            if type(part) is Expression:
                parents[id(part)] -= 1
                if not parents[id(part)]:
                    pending.append(part)
    return [(weights[key], term) for key, term in terms.items() if weights[key]], constant
