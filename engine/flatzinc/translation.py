"""The engine's variables for a model's symbols, and the ways to constrain them.

A symbol gets its variable when it is first needed. Until then a constraint can define it as one
that exists: `b` in `int_eq_reif(x, 3, b)` is just `x.eq(3)`, and `i` in `bool2int(b, i)` is `b`.

Every relation takes a `control` and a `mode`. With `reif` the control is equivalent to the
relation; otherwise it implies the relation. The control of a plain constraint is `True`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from engine.constraints.table import table_clauses
from engine.formats.flatzinc.model import BoolSymbol, IntSet, IntSymbol
from engine.modelling.compiler import compiler_of
from engine.solver import Engine
from engine.variables.integers import IntVar
from engine.variables.literals import Literal
from engine.variables.views import View, view_of

BOOLEAN = IntSet([(0, 1)])


class Translation:
    def __init__(self, solver: Engine, domains: dict[IntSymbol, IntSet]) -> None:
        """`domains` replace the declared ones that the engine cannot hold."""
        self.solver, self.domains = solver, domains
        self.compiler = compiler_of(solver)
        self.true = self.compiler.registry.truth()
        self.false = ~self.true
        self.made: dict[Any, Any] = {}  # by symbol: its Literal or IntVar
        self.clauses: list[list[Literal]] = []  # added all at once by `flush`

    def flush(self) -> None:
        self.solver.add_clauses(self.clauses)
        self.clauses = []

    # Variables

    def domain(self, item: Any) -> IntSet:
        if type(item) is IntSymbol:
            return self.domains.get(item, item.domain)
        return BOOLEAN if type(item) is BoolSymbol else IntSet([(int(item), int(item))])

    def size(self, item: Any) -> int:
        return self.domain(item).size

    def literal(self, item: Any) -> Literal:
        literal: Literal | None = self.made.get(item)
        if literal is not None:
            return literal
        if type(item) is not BoolSymbol:
            return self.true if item else self.false
        literal = self.made[item] = self.solver.new_bool(item.name)
        return literal

    def literals(self, items: Iterable[Any]) -> list[Literal]:
        return [self.literal(item) for item in items]

    def operand(self, item: Any) -> Any:
        """An int, an IntVar, or a Literal that counts as 1 or 0."""
        if isinstance(item, int):
            return int(item)
        if type(item) is BoolSymbol:
            return self.literal(item)
        if item not in self.made:
            domain = self.domain(item)
            if not domain.spans:
                self.clauses.append([])
                domain = IntSet([(0, 0)])
            low, high = domain.spans[0][0], domain.spans[-1][1]
            self.made[item] = self.solver.new_int(low, high, item.name, holes=domain.gaps())
        return self.made[item]

    def operands(self, items: Iterable[Any]) -> list[Any]:
        return [self.operand(item) for item in items]

    def view(self, symbol: Any) -> View:
        variable = self.made.get(symbol)
        return view_of(self.operand(symbol) if variable is None else variable)

    def integer(self, item: Any) -> IntVar:
        return self.compiler.as_int(self.operand(item))

    def fresh(self) -> Literal:
        return self.solver.new_bool(auxiliary=True)

    def at_most(self, item: Any, value: Any) -> Literal:
        x = self.operand(item)
        if math.inf in (value, -value):
            return self.literal(value > 0)
        if type(x) is IntVar:
            return x.le(value)
        if type(x) is int:
            return self.literal(x <= value)
        return ~x if value == 0 else self.literal(value > 0)

    def equals(self, item: Any, value: int) -> Literal:
        x = self.operand(item)
        if type(x) is IntVar:
            return x.eq(value)
        if type(x) is int:
            return self.literal(x == value)
        return self.false if value not in (0, 1) else x if value else ~x

    def alias(self, symbol: IntSymbol, literal: Literal) -> None:
        """Let an integer that has no variable yet be 1 where a literal holds, and else 0."""
        self.made[symbol] = literal
        for value, excluded in (0, literal), (1, ~literal):
            if value not in self.domain(symbol):
                self.clauses.append([excluded])

    # Boolean relations

    def same(self, literal: Literal, control: Any, mode: str) -> None:
        if mode == "reif" and type(control) is BoolSymbol and control not in self.made:
            self.made[control] = literal
        else:
            self.any_of([literal], self.literal(control), mode)

    def any_of(self, literals: list[Literal], control: Literal, mode: str) -> None:
        if control is not self.false:
            self.clauses.append(literals if control is self.true else [~control, *literals])
        if mode == "reif" and control is not self.true:
            self.clauses += [[control, ~literal] for literal in literals]

    def all_of(self, literals: list[Literal], control: Literal, mode: str) -> None:
        if control is not self.false:
            self.clauses += [[~control, literal] for literal in literals]
        if mode == "reif" and control is not self.true:
            self.clauses.append([control, *[~literal for literal in literals]])

    def differ(self, a: Literal, b: Literal, control: Literal, mode: str) -> None:
        self.clauses += [[~control, a, b], [~control, ~a, ~b]]
        if mode == "reif":
            self.clauses += [[control, ~a, b], [control, a, ~b]]

    # Integer relations

    def table(self, items: list[Any], rows: Iterable[tuple[int, ...]]) -> None:
        self.clauses += table_clauses(self.solver, self.operands(items), rows)

    def member(self, item: Any, members: IntSet, control: Any, mode: str) -> None:
        spans = members.spans
        if not spans:
            self.same(self.false, control, mode)
        elif len(spans) == 1 and spans[0][0] == spans[0][1]:
            self.same(self.equals(item, spans[0][0]), control, mode)
        else:
            inside = self.literal(control)
            ends = [~self.at_most(item, spans[0][0] - 1), self.at_most(item, spans[-1][1])]
            self.all_of(ends, inside, "imp")
            for gap in members.gaps():
                self.any_of(self.outside(item, gap.start, gap.stop - 1), inside, "imp")
            for first, last in spans if mode == "reif" else ():
                self.any_of(self.outside(item, first, last), ~inside, "imp")

    def outside(self, item: Any, first: Any, last: Any) -> list[Literal]:
        if first == last:
            return [~self.equals(item, first)]
        return [self.at_most(item, first - 1), ~self.at_most(item, last)]
