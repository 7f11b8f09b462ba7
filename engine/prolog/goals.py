"""Goals: terms that can run, and the connectives `&`, `|` and `~`.

Building a goal does nothing. The machine runs it by calling its step, which does a bounded piece
of work, pushes what remains, and tells whether it succeeded. No step runs another goal itself, so
the Python stack stays flat.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from types import GeneratorType
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

from engine.prolog.terms import Cons, InstantiationError, Term, Var, brief, deref, label

if TYPE_CHECKING:
    from engine.prolog.machine import Machine

Step: TypeAlias = Callable[..., bool]
Body: TypeAlias = "Goal | bool | Var | Sequence[Body]"

_SEQUENCES = (tuple, list, Cons)

# While `dropped.watch` runs a predicate, this is told of each new goal, and given None at a query.
builder: ContextVar[Callable[[Goal | None], None] | None] = ContextVar("builder", default=None)


class Goal(Term):
    """Something to prove. Combine goals with `&`, `|` and `~`, and run them with `solve`."""

    __slots__ = ("_step",)

    def __init__(self, name: str, step: Step, *args: Any) -> None:
        self.name = name
        self._args = args
        self._step = step
        if note := builder.get():
            note(self)

    def _functor(self) -> object:
        return self._step

    def _rebuild(self, args: Sequence[Any]) -> Goal:
        return Goal(self.name, self._step, *args)

    def _punctuation(self) -> tuple[str, str, str]:
        if self._step in (conjoin, disjoin) and self._args:
            return "(", f" {self.name} ", ")"
        if self._step is _negate:
            return "~", "", ""
        if self._step in (conjoin, disjoin, _cut):
            return self.name, "", ""
        return super()._punctuation()

    def __and__(self, other: Body) -> Goal:
        return all_of((self, other))

    def __rand__(self, other: Body) -> Goal:
        return all_of((other, self))

    def __or__(self, other: Body) -> Goal:
        return any_of((self, other))

    def __ror__(self, other: Body) -> Goal:
        return any_of((other, self))

    def __invert__(self) -> Goal:
        return Goal("~", _negate, self)

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"the goal {brief(self)} has no truth value until it runs; write a & b, a | b, ~a or "
            "if_then_else(a, b, c) to combine goals, and `if first(goal):` to run one"
        )


def step(function: Step, *args: Any) -> Goal:
    """A goal of the machine's own, which users never see."""
    return Goal("step", function, *args)


def as_goal(body: Any) -> Goal:
    """The goal that a body stands for. A tuple or a list is a conjunction."""
    if isinstance(body, Goal):
        return body
    if isinstance(body, bool):
        return true if body else fail
    if isinstance(body, Var):
        return call(body)
    if isinstance(body, _SEQUENCES):
        return all_of(body)
    if isinstance(body, GeneratorType):
        hint = "; put @predicate on its function, or all_of(...) around a generator expression"
    elif callable(body):
        hint = "; call a predicate to get its goal, or write do(function, ...) to run Python code"
    else:
        hint = ""
    raise TypeError(f"{brief(body)} is not a goal{hint}")


def all_of(goals: Iterable[Body]) -> Goal:
    """The conjunction of any number of goals."""
    operands = []
    stack: list[Any] = list(goals)[::-1]
    while stack:
        body = stack.pop()
        if isinstance(body, _SEQUENCES):
            stack.extend(list(body)[::-1])
        else:
            operands.append(as_goal(body))
    return Goal("&", conjoin, *operands) if operands else true


def any_of(goals: Iterable[Body]) -> Goal:
    """The disjunction of any number of goals, tried in order."""
    operands = [as_goal(body) for body in goals]
    return Goal("|", disjoin, *operands) if operands else fail


def call(goal: Body) -> Goal:
    """Run a goal, or the goal that a variable is bound to, and keep its cuts local to it."""
    return Goal("call", _call, goal if isinstance(goal, Var) else as_goal(goal))


def conjoin(machine: Machine, *goals: Goal) -> bool:
    for goal in reversed(goals):
        machine.push(goal)
    return True


def disjoin(machine: Machine, *goals: Goal) -> bool:
    last = len(goals) - 1
    alternatives = ((goal, index == last) for index, goal in enumerate(goals))
    return machine.choose(alternatives, machine.barrier)


def branch(machine: Machine, condition: Goal, then: Goal, otherwise: Goal) -> bool:
    commit = step(_commit, len(machine.choices))
    return disjoin(machine, step(conjoin, call(condition), commit, then), otherwise)


def _call(machine: Machine, body: Any) -> bool:
    body = deref(body)
    if isinstance(body, Var):
        raise InstantiationError(f"{label(body)} is run as a goal, but it is unbound")
    machine.call(as_goal(body))
    return True


def _commit(machine: Machine, choices: int) -> bool:
    del machine.choices[choices:]
    return True


def _cut(machine: Machine) -> bool:
    return _commit(machine, machine.barrier)


def _negate(machine: Machine, goal: Goal) -> bool:
    return branch(machine, goal, fail, true)


true = Goal("true", conjoin)
fail = Goal("fail", disjoin)
cut = Goal("cut", _cut)
