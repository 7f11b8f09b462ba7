"""What a propagator class answers, read as PySAT's glue reads it, and the errors that name it."""

from __future__ import annotations

import operator
from typing import Any

from engine import PropagatorError

METHODS = (
    "on_assignment",
    "on_new_level",
    "on_backtrack",
    "check_model",
    "decide",
    "propagate",
    "provide_reason",
    "add_clause",
)


class Client:
    """`user` is the user's object, and `solver` the one that it is connected to."""

    def __init__(self, user: Any, solver: object) -> None:
        if isinstance(user, type):
            raise TypeError(f"connect_propagator takes an instance: write {user.__name__}(...)")
        if lacking := [name for name in METHODS if not callable(getattr(user, name, None))]:
            raise TypeError(
                f"{user!r:.80} lacks {', '.join(lacking)}; derive it from pysat.engines.Propagator"
                ", or give a goal to solver.engine.post"
            )
        self.user, self.solver = user, solver
        self.announces = callable(getattr(user, "has_clause", None))

    def propagate(self) -> list[int]:
        return self.numbers(self.user.propagate(), "propagate")

    def decide(self) -> list[int]:
        """One literal, or none."""
        return self.numbers([self.user.decide()], "decide")

    def reason(self, number: int) -> list[int]:
        clause = self.numbers(self.user.provide_reason(number), "provide_reason")
        if number not in clause:
            problem = f"the reason {clause} for {number} must be a clause that contains {number}"
            raise self.mistake("provide_reason", problem)
        return clause

    def next_clause(self) -> list[int] | None:
        """Only a class with `has_clause` can give the empty clause."""
        if not self.announces:
            clause = self.user.add_clause()
            return None if clause is None else self.numbers(clause, "add_clause") or None
        if self.user.has_clause():
            return self.numbers(self.user.add_clause(), "add_clause")
        return None

    def numbers(self, answer: Any, method: str) -> list[int]:
        """A 0 is no literal: it stands for none, or ends a list."""
        try:
            return [*filter(None, map(operator.index, answer))]
        except TypeError as error:
            if error.__traceback__ and error.__traceback__.tb_next:  # from the user's generator
                raise
            wanted = "an int" if method == "decide" else "a list of ints"
            given = answer[0] if method == "decide" else answer
            raise self.mistake(method, f"it gave {given!r:.80}, not {wanted}") from None

    def mistake(self, method: str, problem: str) -> PropagatorError:
        code = getattr(getattr(self.user, method), "__code__", None)
        place = f"{code.co_filename}:{code.co_firstlineno}: " if code else ""
        return PropagatorError(f"{place}{type(self.user).__name__}.{method}: {problem}")
