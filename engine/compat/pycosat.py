"""pycosat's two functions. Write `from engine.compat import pycosat`."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress

from engine.compat._kernel import new_engine, padded, propagations, stopping
from engine.kernel.formula import Cnf, checked_number
from engine.search.results import SearchStopped, Status

__all__ = ["itersolve", "solve"]


def solve(
    clauses: Iterable[Iterable[int]], vars: int = 0, verbose: int = 0, prop_limit: int = 0
) -> list[int] | str:
    """A model of the variables from 1 up, `"UNSAT"`, or `"UNKNOWN"` once `prop_limit` is passed.

    vars: the model has at least this many variables.
    verbose: if positive, print the counters at the end.
    """
    call = _Call(clauses, vars, verbose, prop_limit)
    with call.limited():
        result = call.solver.solve()
    call.report()
    if result.status is Status.SAT:
        return padded(result.model, call.variables)
    return result.status.name


def itersolve(
    clauses: Iterable[Iterable[int]], vars: int = 0, verbose: int = 0, prop_limit: int = 0
) -> Iterator[list[int]]:
    """Every model, lazily. As in pycosat, it ends early and silently at `prop_limit`."""
    return _Call(clauses, vars, verbose, prop_limit).models()


class _Call:
    def __init__(
        self, clauses: Iterable[Iterable[int]], variables: int, verbose: int, limit: int
    ) -> None:
        self.verbose, self.limit = operator.index(verbose), operator.index(limit)
        declared = checked_number(variables) if operator.index(variables) > 0 else 0
        formula = Cnf(clauses, declared)
        self.variables = formula.variables
        self.solver = new_engine()
        self.solver.add_clauses(formula)

    def limited(self) -> AbstractContextManager[None]:
        if self.limit <= 0:
            return nullcontext()
        return stopping(self.solver, lambda: self.limit - propagations(self.solver))

    def models(self) -> Iterator[list[int]]:
        with self.limited(), suppress(SearchStopped):
            for result in self.solver.solutions(range(1, self.variables + 1)):
                yield result.model
        self.report()

    def report(self) -> None:
        if self.verbose > 0:
            stats = self.solver.stats
            print(
                f"c {stats.decisions} decisions, {stats.conflicts} conflicts, "
                f"{stats.propagations} propagations"
            )
