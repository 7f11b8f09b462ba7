"""If-then-else, `catch` and `throw`, and all-solutions goals."""

from __future__ import annotations

from typing import Any

from engine.prolog.goals import (
    Body,
    Goal,
    all_of,
    as_goal,
    branch,
    call,
    disjoin,
    fail,
    step,
    true,
)
from engine.prolog.machine import Machine
from engine.prolog.terms import InstantiationError, Var, brief, deref, label, unifier
from engine.prolog.waking import bind, copy_with_goals


class UncaughtBallError(Exception):
    """No `catch` matched a thrown term, which is in `ball`."""

    def __init__(self, ball: Any) -> None:
        super().__init__(ball)
        self.ball = ball

    def __str__(self) -> str:
        return f"no catch matches the ball {brief(self.ball)}"


def if_then_else(condition: Body, then: Body, otherwise: Body = fail) -> Goal:
    """Prolog's `( Condition -> Then ; Otherwise )`."""
    return Goal("if_then_else", branch, as_goal(condition), as_goal(then), as_goal(otherwise))


def once(goal: Body) -> Goal:
    """The first solution of a goal, and no other."""
    return Goal("once", _once, as_goal(goal))


def _once(machine: Machine, goal: Goal) -> bool:
    return branch(machine, goal, true, fail)


def forall(condition: Body, goal: Body) -> Goal:
    """The goal succeeds for every solution of the condition. It leaves no bindings."""
    return ~(call(condition) & ~as_goal(goal))


def findall(template: Any, goal: Body, results: Any) -> Goal:
    """Unify `results` with the list of a copy of `template` for each solution of a goal."""
    return Goal("findall", _findall, template, as_goal(goal), results)


def _findall(machine: Machine, template: Any, goal: Goal, results: Any) -> bool:
    found: list[tuple[Any, Goal]] = []
    search = call(goal) & step(_collect, template, found)
    return disjoin(machine, search, step(_deliver, found, results))


def _collect(machine: Machine, template: Any, found: list[tuple[Any, Goal]]) -> bool:
    found.append(copy_with_goals(template))
    return False


def _deliver(machine: Machine, found: list[tuple[Any, Goal]], results: Any) -> bool:
    machine.push(step(bind, results, [copy for copy, _ in found]))
    machine.push(all_of(goals for _, goals in found))
    return True


def catch(goal: Body, catcher: Any, recovery: Body) -> Goal:
    """Run a goal. If it throws a ball that unifies with `catcher`, undo it and run `recovery`."""
    return Goal("catch", _catch, as_goal(goal), catcher, as_goal(recovery))


def _catch(machine: Machine, goal: Goal, catcher: Any, recovery: Goal) -> bool:
    # A catch is in force just while its exit is in the continuation. That is so again after
    # backtracking into the goal, and for the goals that its bindings wake.
    machine.push(step(_exit_catch, catcher, recovery, machine.open_level(), len(machine.choices)))
    machine.call(goal)
    return True


def _exit_catch(machine: Machine, *handler: Any) -> bool:
    return True


def throw(ball: Any) -> Goal:
    """Backjump to the nearest `catch` that matches a copy of the ball."""
    return Goal("throw", _throw, ball)


def _throw(machine: Machine, ball: Any) -> bool:
    if isinstance(ball := deref(ball), Var):
        raise InstantiationError(f"{label(ball)} is thrown, but it is unbound")
    ball, goals = copy_with_goals(ball)
    while machine.continuation is not None:
        goal, _, machine.continuation = machine.continuation
        if goal._step is _exit_catch:
            catcher, recovery, level, choices = goal._args
            del machine.choices[choices:]
            machine.solver.backjump(level)
            if unifier(catcher, ball) is not None:
                machine.push(all_of((goals, step(bind, catcher, ball), call(recovery))))
                return True
    raise UncaughtBallError(ball)
