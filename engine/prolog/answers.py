"""Running a query, and the snapshots that it gives."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from threading import get_ident
from typing import Any, NoReturn

from engine.kernel.errors import warn
from engine.prolog.copying import substitute
from engine.prolog.goals import Body, Goal, all_of, builder
from engine.prolog.machine import STACK_LIMIT, Machine
from engine.prolog.terms import Var, brief, deref, label, show, variables_in
from engine.prolog.waking import residual_goals


class Answer:
    """One answer. It is a copy, so it stays as it is while the search goes on.

    `answer[x]` is the value of a variable, of a variable's name, or of any term. `residual` lists
    the goals that are still suspended, oldest first.
    """

    def __init__(self, variables: list[Var], residual: list[Goal]) -> None:
        # A variable left unbound goes by the first name that the query has for it.
        fresh: dict[Var, Var] = {}
        for variable in variables:
            if isinstance(end := deref(variable), Var) and end not in fresh:
                fresh[end] = Var(label(variable))
        for variable in variables_in((variables, residual)):
            if variable not in fresh:
                fresh[variable] = Var()
        values, goals = substitute((variables, residual), fresh)
        self._values: dict[Var, Any] = dict(zip(variables, values, strict=True))
        self.residual: list[Goal] = goals

    def __getitem__(self, term: Any) -> Any:
        if isinstance(term, str):
            named = [variable for variable in self._values if variable.name == term]
            if len(named) != 1:
                raise KeyError(f"the query has {len(named)} variables named {term!r}")
            term = named[0]
        if isinstance(term, Var) and term in self._values:
            return self._values[term]
        for variable in variables_in(term):
            if variable not in self._values:
                raise KeyError(f"{label(variable)} is not a variable of the query")
        return substitute(term, self._values)

    def __deepcopy__(self, memo: dict[int, Any]) -> Answer:
        """The copy answers to the caller's own variables, as this does."""
        twin = copy.copy(self)
        values, twin.residual = copy.deepcopy((list(self._values.values()), self.residual), memo)
        twin._values = dict(zip(self._values, values, strict=True))
        return twin

    def __iter__(self) -> NoReturn:
        raise TypeError("an answer is not a sequence; write answer[x], or answer[x, y] for several")

    def __repr__(self) -> str:
        parts = [
            f"{label(variable)} = {show(value)}"
            for variable, value in self._values.items()
            if not (variable.name or "").startswith("_")
            and not (isinstance(value, Var) and value.name == label(variable))
        ]
        return ", ".join(parts + [show(goal) for goal in self.residual]) or "true"


class Answers:
    """The answers of a query. Each is searched for when it is asked for."""

    def __init__(self, goal: Goal, stack_limit: float) -> None:
        self._goal = goal
        self._search = _search(goal, stack_limit)
        self._broken = False

    def __iter__(self) -> Answers:
        return self

    def __next__(self) -> Answer:
        if note := builder.get():
            note(None)
        try:
            answer = next(self._search, None)
        except BaseException:
            self._broken = True
            raise
        if answer is not None:
            return answer
        if self._broken:
            warn("an exception ended this query, so it may have had more answers; solve it again")
        raise StopIteration

    def __copy__(self) -> Answers:
        warn("a copy of solve(...) takes its answers from the original; use itertools.tee")
        return self

    def __bool__(self) -> NoReturn:
        raise TypeError("solve(...) is lazy and has no truth value; write `if first(goal):`")

    def __repr__(self) -> str:
        return f"<answers of {brief(self._goal)}>"


@contextmanager
def _claimed(variables: list[Var]) -> Iterator[None]:
    """Keep other threads off the variables: they would take this query's bindings for their own."""
    thread, claimed = get_ident(), []
    try:
        for variable in variables:
            if variable._thread is None:
                variable._thread = thread
                claimed.append(variable)
            elif variable._thread != thread:
                raise RuntimeError(
                    f"a query in another thread is using the variable {label(variable)}; "
                    "give each thread its own variables"
                )
        yield
    finally:
        for variable in claimed:
            variable._thread = None


def _search(goal: Goal, stack_limit: float) -> Iterator[Answer]:
    """As this is a generator, a user's stray `StopIteration` leaves it as a `RuntimeError`."""
    machine = Machine(goal, stack_limit)
    variables = variables_in(goal, bound_too=True)
    started = False
    while True:
        with _claimed(variables):
            machine.swap_cells()
            try:
                if (started and not machine.backtrack()) or not machine.run():
                    return
                # A predicate may also have bound a variable of the caller's through a closure.
                known = list(dict.fromkeys([*variables, *machine.borrowed]))
                answer = Answer(known, residual_goals(machine))
            finally:
                machine.swap_cells()
        started = True
        yield answer


def solve(*goals: Body, stack_limit: float = STACK_LIMIT) -> Answers:
    """The answers to a conjunction of goals, lazily and in Prolog's order.

    The caller's variables are bound only while the search runs. Read values from the answers.
    With more than about `stack_limit` goals still to run, the query ends in a `MemoryError`.
    """
    if not isinstance(stack_limit, int | float) or not stack_limit > 0:
        raise ValueError(f"stack_limit must be a positive number, not {stack_limit!r:.80}")
    goal = goals[0] if len(goals) == 1 and isinstance(goals[0], Goal) else all_of(goals)
    return Answers(goal, stack_limit)


def first(*goals: Body, stack_limit: float = STACK_LIMIT) -> Answer | None:
    """The first answer, or None if the goals fail."""
    return next(solve(*goals, stack_limit=stack_limit), None)
