"""The base of constraints that take expressions, and become clauses and goals when posted."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any, TypeAlias

from engine.kernel.formula import members, sequence
from engine.solver import Engine
from engine.variables.expressions import Expression, Formula, operand
from engine.variables.integers import IntVar
from engine.variables.literals import Variable
from engine.variables.views import View

Operand: TypeAlias = int | Variable | Expression | Formula  # a formula counts as 1 or 0


class Constraint(ABC):
    """A name and some operands. Subclass it, write `post`, and give an instance to `Engine.post`.

    It belongs to no engine until then. `Engine.post` first refuses another engine's variables
    among the operands, also inside tuples, and files all that `post` adds under the user's name.
    """

    def __init__(self, name: str, *operands: object) -> None:
        self.name = name
        self.operands: tuple[Any, ...] = operands

    @abstractmethod
    def post(self, solver: Engine) -> None:
        """Add the clauses, goals and other constraints that make up this one."""

    @staticmethod
    def checked(item: Operand) -> Operand:
        """An operand, with any kind of integer as an `int`. Anything else is a TypeError."""
        return operand(item)  # type: ignore[no-any-return]

    @staticmethod
    def checked_all(items: Iterable[Operand], what: str) -> tuple[Operand, ...]:
        """Some operands whose order does not matter. An error calls them `what`."""
        return tuple([operand(item) for item in members(items, what)])

    @staticmethod
    def checked_in_order(items: Iterable[Operand], what: str) -> tuple[Operand, ...]:
        """As `checked_all`, where the order matters, so that a set will not do."""
        return Constraint.checked_all(sequence(items, what), what)

    @staticmethod
    def as_int(solver: Engine, item: Operand) -> IntVar:
        """An integer variable that equals an operand."""
        return solver._compiler.as_int(item)

    @staticmethod
    def as_ints(solver: Engine, items: Iterable[Operand]) -> list[IntVar]:
        """An integer variable for each of some operands."""
        return [solver._compiler.as_int(item) for item in items]

    @staticmethod
    def as_view(solver: Engine, item: Operand) -> View:
        """A view that equals an operand. Only what is more than `a * x + c` gets a new variable."""
        return solver._compiler.as_view(item)

    @staticmethod
    def as_views(solver: Engine, items: Iterable[Operand]) -> list[View]:
        """A view for each of some operands."""
        return [solver._compiler.as_view(item) for item in items]

    def __bool__(self) -> bool:
        raise TypeError(f"{self!r} has no truth value: post each constraint with solver.post")

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(f'{item!r:.60}' for item in self.operands)})"
