"""The `CDCL` strategy: its options, and a search that runs `Cdcl` with them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import cython

from engine.kernel.containers import Stack
from engine.kernel.problem import Problem
from engine.search.blocking import Blocking
from engine.search.cdcl import Cdcl
from engine.search.heuristics.orders import order_for
from engine.search.options import (
    OrderOption,
    Strategy,
    ValuesOption,
    check_choice,
    check_order,
    check_values,
)
from engine.search.workspace import Search, Workspace
from engine.variables.integers import IntVar

if not cython.compiled:
    from engine.kernel.layout import SAT, UNSAT


@dataclass(frozen=True, kw_only=True)
class CDCL(Strategy):
    """Learning and backjumping. With no options it is the strategy `"cdcl"`.

    learn: `"first_uip"`, or `"last_uip"` for the clause of the decisions behind a conflict.
    keep_below: keep just the learnt clauses with fewer literals than this, for good.
    order: `"activity"`; `"input"` for the variables as created, true or the first value first;
        `"smallest_domain"`; a list of variables; or a function that gives the next one, or None.
    values: with another order than `"activity"`, as for `Chronological`.
    restarts: by default only with the order `"activity"`.
    subsume: drop the learnt clauses that a new one subsumes.
    minimize: shorten each first-UIP clause.
    simplify: allow preprocessing and inprocessing, which only the order `"activity"` uses.
    """

    learn: str = "first_uip"
    keep_below: int | None = None
    order: OrderOption = "activity"
    values: ValuesOption = "input"
    restarts: bool | None = None
    subsume: bool = False
    minimize: bool = True
    simplify: bool = True

    def __post_init__(self) -> None:
        check_choice("learn", self.learn, ("first_uip", "last_uip"))
        orders = "activity", "input", "smallest_domain"
        object.__setattr__(self, "order", check_order(self.order, orders))
        check_values(self.values)
        if self.values != "input" and self.order == "activity":
            raise ValueError("`values` needs an `order` too, such as order='input'")
        if self.keep_below is not None and (
            type(self.keep_below) is not int or self.keep_below < 1
        ):
            raise ValueError(f"keep_below must be a positive integer, not {self.keep_below!r}")

    def _search(self, work: Workspace, assumptions: list[int], over: list[Any] | None) -> Search:
        return Learning(self, work, assumptions, over)


class Learning:
    def __init__(
        self, options: CDCL, work: Workspace, assumptions: list[int], over: list[Any] | None
    ) -> None:
        self.options, self.work, self.assumptions, self.over = options, work, assumptions, over
        self.kernel = work.kernel
        self.order = None
        if options.order != "activity":
            self.order = order_for(work.registry, options.order, options.values)
        self.core: list[int] = []
        self.running = False
        self.blocking: Blocking | None = None
        self.blocked: list[list[int]] = []  # while suspended
        self.integers = [item for item in over or () if isinstance(item, IntVar)]
        self.on_solution = self.exhausted = False

    def start(self) -> None:
        work = self.work
        problem: Problem = work.problem
        if self.kernel.simplified and (self.order is not None or not self.options.simplify):
            work.rebuild()
        cdcl: Cdcl = work.cdcl()
        cdcl.configure(self.options, self.order)
        cdcl.assumptions.fill(self.assumptions)
        problem.freeze(cdcl.assumptions)
        if self.over is not None:
            projected = Stack()
            projected.fill(codes_of(self.over))
            problem.freeze(projected)
            self.blocking = Blocking(problem, cdcl, self.blocked)
            self.blocking.project(projected.as_list())
        self.running = True

    def next(self) -> int:
        self.block()
        if self.exhausted:
            return UNSAT
        if not self.running:
            self.start()
        cdcl: Cdcl = self.work.cdcl()
        answer = cdcl.run()
        self.on_solution = answer == SAT
        self.core = cdcl.core
        return answer

    def block(self) -> None:
        if self.on_solution and self.blocking is not None:
            if self.integers:  # they make literals as they go
                self.blocking.project(codes_of(self.integers))
            self.exhausted = not self.blocking.block()
        self.on_solution = False

    def suspend(self) -> None:
        self.block()
        self.kernel.backjump(0)
        if self.blocking is not None:
            self.blocked = self.blocking.retire()
        self.running, self.blocking = False, None


def codes_of(variables: list[Any]) -> list[int]:
    return [code for item in variables for code in ([item] if type(item) is int else item._codes())]
