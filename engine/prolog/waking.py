"""Who waits for a variable, and in which order a binding wakes them.

Woken goals go to the front of the continuation. So they run before the goal after the binding, and
what they wake in turn runs before they go on: depth first.

A variable has one queue for each kind of waiting, as it has one attribute for each in SWI-Prolog.
Queues wake in the order in which they were made, and each from its oldest entry.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import Enum, auto
from typing import Any, NamedTuple, TypeAlias

from engine.prolog.copying import renamed
from engine.prolog.goals import Goal, all_of, step
from engine.prolog.machine import Machine
from engine.prolog.terms import FREE, Unbound, Var, deref, tick, unifier, variables_in


class Kind(Enum):
    FREEZE = auto()
    BLOCK = auto()
    WHEN = auto()
    DIF = auto()


class Suspension(NamedTuple):
    """One call of `freeze`, `when`, `dif` or a blocked predicate that could not go on."""

    goal: Goal  # that call
    stuck: Callable[[], bool]  # whether the same call would have to wait now
    born: int


class _Entry(NamedTuple):
    suspension: Suspension
    resume: Goal


# A tree whose leaves are in order, so that joining is O(1) and changes neither part.
_Queue: TypeAlias = "_Entry | tuple[_Queue, _Queue]"


def _entries(queue: _Queue) -> Iterator[_Entry]:
    stack = [queue]
    while stack:
        queue = stack.pop()
        if isinstance(queue, _Entry):
            yield queue
        else:
            stack.extend(reversed(queue))


def suspend(machine: Machine, goal: Goal, stuck: Callable[[], bool]) -> Suspension:
    suspension = Suspension(goal, stuck, tick())
    machine.solver.assign(machine.suspensions, (suspension, machine.suspensions.value))
    return suspension


def wait(machine: Machine, variable: Var, kind: Kind, suspension: Suspension, resume: Goal) -> None:
    """Run `resume` when an unbound variable is bound; for `when` and `dif`, aliased as well."""
    _enqueue(machine, variable, kind, _Entry(suspension, resume))


def _enqueue(
    machine: Machine, variable: Var, kind: Kind, queue: _Queue, *, in_front: bool = False
) -> None:
    queues, since = variable._cell.value
    if kind in queues:
        queue = (queue, queues[kind]) if in_front else (queues[kind], queue)
    machine.write(variable, Unbound({**queues, kind: queue}, since if queues else tick()))


def bind(machine: Machine, left: Any, right: Any) -> bool:
    """Unify two terms. Goals wake only once all the bindings are made."""
    bindings = unifier(left, right)
    if bindings is None:
        return False
    for variable, value in reversed(bindings.items()):
        for kind, queue in reversed(variable._cell.value.queues.items()):
            machine.push(step(_wake, kind, queue, value))
        machine.write(variable, value)
    return True


def _wake(machine: Machine, kind: Kind, queue: _Queue, value: Any) -> bool:
    value = deref(value)
    if isinstance(value, Var):
        # Aliasing. The order in which two queues are joined is SWI-Prolog's for each kind.
        if kind in (Kind.FREEZE, Kind.BLOCK):
            _enqueue(machine, value, kind, queue, in_front=kind is Kind.BLOCK)
            return True
        queues, since = value._cell.value
        if kind is Kind.WHEN and kind in queues:
            others = dict(queues)
            queue = (queue, others.pop(kind))
            machine.write(value, Unbound(others, since) if others else FREE)
    for entry in reversed(list(_entries(queue))):
        machine.push(entry.resume)
    return True


def residual_goals(machine: Machine) -> list[Goal]:
    """The goals that are suspended on this branch, oldest first."""
    goals = []
    link = machine.suspensions.value
    while link is not None:
        suspension, link = link
        if suspension.stuck():
            goals.append(suspension.goal)
    return goals[::-1]


def copy_with_goals(term: Any) -> tuple[Any, Goal]:
    """A copy with fresh variables, and a goal that makes them wait as the originals do."""
    found: dict[int, Suspension] = {}
    unvisited = variables_in(term)
    seen = set(unvisited)
    while unvisited:
        for queue in unvisited.pop()._cell.value.queues.values():
            for suspension, _ in _entries(queue):
                if suspension.born not in found and suspension.stuck():
                    found[suspension.born] = suspension
                    more = [each for each in variables_in(suspension.goal) if each not in seen]
                    seen.update(more)
                    unvisited.extend(more)
    copy, goals = renamed((term, all_of(found[born].goal for born in sorted(found))))
    return copy, goals
