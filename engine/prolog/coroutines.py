"""`freeze`, `when` and `dif`: goals that wait for bindings."""

from __future__ import annotations

from typing import Any

from engine.prolog.builtins import is_decided, is_ground, is_nonvar
from engine.prolog.goals import Body, Goal, Step, as_goal, call, conjoin, disjoin, step, true
from engine.prolog.machine import Machine
from engine.prolog.terms import FREE, Var, brief, deref, is_unbound, unifier, variables_in
from engine.prolog.waking import Kind, Suspension, suspend, wait

_TESTS = (is_nonvar, is_ground, is_decided)


def freeze(variable: Any, goal: Body) -> Goal:
    """Run a goal as soon as a variable is bound to something other than a variable."""
    return Goal("freeze", _freeze, variable, as_goal(goal))


def _freeze(machine: Machine, variable: Any, goal: Goal) -> bool:
    variable = deref(variable)
    if is_unbound(variable):
        suspension = suspend(
            machine, freeze(variable, goal), lambda: isinstance(deref(variable), Var)
        )
        wait(machine, variable, Kind.FREEZE, suspension, call(goal))
    else:
        machine.call(goal)
    return True


def when(condition: Body, goal: Body) -> Goal:
    """Run a goal once, as soon as a condition holds.

    A condition is `nonvar(x)`, `ground(term)` or `decided(a, b)`, or those joined by `&` and `|`.
    """
    condition = as_goal(condition)
    for part in _subconditions(condition):
        if part._step not in (conjoin, disjoin, *_TESTS):
            raise TypeError(
                f"when cannot wait for {brief(part)}; a condition is nonvar(x), ground(term) or "
                "decided(a, b), or those joined by & and |"
            )
    return Goal("when", _when, condition, as_goal(goal))


def _subconditions(condition: Goal) -> list[Goal]:
    """Every part of a condition, each before its own parts."""
    parts = [condition]
    for part in parts:
        if part._step in (conjoin, disjoin):
            parts.extend(part._args)
    return parts


def _unmet(machine: Machine, condition: Goal, tests: tuple[Step, ...]) -> Goal:
    """What is left of a condition without those of the given tests that hold; `true` if nothing."""
    left: dict[int, Goal] = {}
    for part in reversed(_subconditions(condition)):
        if part._step in (conjoin, disjoin):
            operands = [left[id(each)] for each in part._args if left[id(each)] is not true]
            met = not operands if part._step is conjoin else len(operands) < len(part._args)
            left[id(part)] = true if met else part._rebuild(operands)
        else:
            met = part._step in tests and part._step(machine, *part._args)
            left[id(part)] = true if met else part
    return left[id(condition)]


def _when(machine: Machine, condition: Goal, goal: Goal) -> bool:
    # As in SWI-Prolog, `decided` is tested only at its turn. That shows in the wake order.
    unmet = _unmet(machine, condition, (is_nonvar, is_ground))
    if unmet is true:
        machine.call(goal)
        return True
    posted = Goal("when", _when, condition, goal)
    suspension = suspend(machine, posted, lambda: _unmet(machine, unmet, _TESTS) is not true)
    return _await(machine, suspension, unmet, call(goal))


def _await(machine: Machine, suspension: Suspension, condition: Goal, then: Goal) -> bool:
    """Run `then` once the condition holds. A conjunction waits for one part at a time."""
    test, args = condition._step, condition._args
    again = step(_await, suspension, condition, then)
    if test is conjoin:
        for part in reversed(args):
            then = step(_await, suspension, part, then)
        machine.push(then)
    elif test is disjoin:
        then = only_once(then)
        for part in reversed(args):
            machine.push(step(_await, suspension, part, then))
    elif test(machine, *args):
        machine.push(then)
    elif test is is_decided:
        again = only_once(again)
        for left, right in reversed((unifier(*args, by_age=False) or {}).items()):
            for variable in _sides(left, right):
                wait(machine, variable, Kind.WHEN, suspension, again)
    elif isinstance(variable := deref(args[0]), Var):
        wait(machine, variable, Kind.WHEN, suspension, again)
    else:
        # A compound is ground when its variables are, so no part of it is scanned again.
        parts = [step(is_ground, variable) for variable in variables_in(args[0])]
        machine.push(step(_await, suspension, step(conjoin, *parts), then))
    return True


def _sides(variable: Var, value: Any) -> list[Var]:
    """The variables of which one must be bound before `variable == value` can hold."""
    return [variable, value] if isinstance(value, Var) else [variable]


def only_once(goal: Goal) -> Goal:
    """A goal for several queues: the first to wake on a branch runs it, and the rest do nothing."""
    return step(_unless_fired, Var("_fired"), goal)


def _unless_fired(machine: Machine, fired: Var, goal: Goal) -> bool:
    if fired._cell.value is FREE:
        machine.write(fired, True)
        machine.push(goal)
    return True


def dif(left: Any, right: Any) -> Goal:
    """Two terms are different, now and later: the binding that makes them identical fails."""
    return Goal("dif", _dif, left, right)


def _dif(machine: Machine, left: Any, right: Any) -> bool:
    equations = unifier(left, right)
    if not equations:
        return equations is None
    suspension = suspend(machine, dif(left, right), lambda: bool(unifier(left, right)))
    state = Var("_equations")
    machine.write(state, None)
    return _split(machine, suspension, state, left, right)


def _split(machine: Machine, suspension: Suspension, state: Var, left: Any, right: Any) -> bool:
    """Replace one equation of a `dif` by those that it now comes to, and watch each.

    The terms are identical just when every equation is met. `state` holds the equations as a linked
    stack, or True once one can never be met. Met ones are dropped from the top, until one is found
    that is not. So a binding costs its own equation, not the whole of both terms.
    """
    stack = deref(state)
    if stack is True:
        return True
    equations = unifier(left, right, by_age=False)
    if equations is None:
        machine.write(state, True)
        return True
    for variable, value in reversed(equations.items()):
        replaced = Var("_fired")
        stack = (replaced, variable, value, stack)
        again = step(_unless_fired, replaced, step(_split, suspension, state, variable, value))
        for side in _sides(variable, value):
            wait(machine, side, Kind.DIF, suspension, again)
    while stack is not None:
        replaced, variable, value, rest = stack
        if replaced._cell.value is FREE and unifier(variable, value) != {}:
            machine.write(state, stack)
            return True
        stack = rest
    return False
