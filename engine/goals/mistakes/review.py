"""Mistakes that leave no mark when a goal runs, found by reading its source once.

Each is a statement that makes something and drops it: a helper's generator, a constraint, a
condition. Python raises no error for these, and the goal would simply allow too much.
"""

from __future__ import annotations

import ast
import inspect
from collections import ChainMap
from collections.abc import Iterator, Mapping
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any

from engine.goals.mistakes.closures import own_free
from engine.goals.mistakes.errors import caution
from engine.goals.mistakes.source import (
    Definition,
    definition_of,
    dotted,
    is_generator,
    look_up,
    nodes_in,
    own_nodes,
    text_of,
)
from engine.kernel.errors import is_ours, user_frame, warn
from engine.variables.expressions import HALVED
from engine.variables.literals import Variable

CONDITIONS = {"bound", "true", "complete", "each_true", "each_bound", "each_change", "any_change"}
LITERALS = {"eq", "ne", "le", "ge", "implies"}  # methods
NOT_RUN = "never runs, since it is a generator: write `yield from` before it"
NOT_SPAWNED = "makes a constraint and drops it: write `yield spawn(...)` round a goal, or post it"
NOT_AWAITED = "waits for nothing: write `yield` before it"
NOT_CONCLUDED = "concludes nothing: write `yield imply(literal)`, or test values and `yield fail()`"
NOT_HEARD = "returns a verdict, which is dropped: have it `yield fail()`, or test what it returns"
NOT_YIELDED = "does nothing: call it, and `yield` each result"
NOT_VALUES = "asks about the variable itself, and not its value: compare `.value`"
STALE = (
    "`{:.80}` reads the old value before its wait, and a backjump may undo that meanwhile; yield "
    "on a line of its own, and then update"
)


def review(function: Any, args: tuple[Any, ...], kwargs: Mapping[str, Any]) -> None:
    """Warn of such statements in a propagator, and in the helpers that it calls."""
    function = inspect.unwrap(function)
    if type(function) is FunctionType:
        code = function.__code__
        given = dict(zip(code.co_varnames[: code.co_argcount], args, strict=False)) | {**kwargs}
        Review(function.__name__).read(function, given)


class Review:
    def __init__(self, name: str) -> None:
        self.name = name
        self.met: set[FunctionType] = set()

    def read(self, function: FunctionType, given: dict[str, Any]) -> None:
        code = function.__code__
        definition = definition_of(code)
        if definition is None or function in self.met:
            return
        self.met.add(function)
        inner = {n.name: n for n in ast.walk(definition) if isinstance(n, ast.FunctionDef)}
        inner.pop(function.__name__, None)
        names = ChainMap(inner, given, {free.name: free.value() for free in own_free(function)})
        for node, whole in dropped(definition):
            if problem := fault(node, names, whole):
                place = code.co_filename, node.lineno
                caution(self.name, place, f"`{ast.unparse(node):.80}` {problem}")
        for test, problem in mistaken_tests(definition, names):
            caution(
                self.name, (code.co_filename, test.lineno), f"`{ast.unparse(test):.80}` {problem}"
            )
        for update in stale_updates(definition):
            caution(self.name, (code.co_filename, update.lineno), STALE.format(ast.unparse(update)))
        for call in ast.walk(definition):
            if isinstance(call, ast.Call):
                path = dotted(call.func)
                helper = callee(call, names)
                if type(helper) is FunctionType and (
                    helper.__code__.co_filename == code.co_filename
                    or inspect.isgeneratorfunction(helper)
                ):
                    receiver = [look_up(path[:-1], names)] if len(path) > 1 else []
                    known = receiver + [look_up(dotted(argument), names) for argument in call.args]
                    self.read(helper, dict(zip(helper.__code__.co_varnames, known, strict=False)))


def stale_updates(definition: Definition) -> Iterator[ast.AugAssign | ast.Assign]:
    """Statements such as `cell.value += (yield ...)`, which read, then wait, then write."""
    for node in ast.walk(definition):
        if not isinstance(node, ast.AugAssign | ast.Assign):
            continue
        target = node.target if isinstance(node, ast.AugAssign) else node.targets[0]
        parts = list(ast.walk(node.value))
        waits = [
            (p.lineno, p.col_offset) for p in parts if isinstance(p, ast.Yield | ast.YieldFrom)
        ]
        if not waits or not ((path := dotted(target)) and path[-1] == "value" and len(path) > 1):
            continue
        reads = [
            (p.lineno, p.col_offset) for p in parts if isinstance(p, ast.expr) and dotted(p) == path
        ]
        if isinstance(node, ast.AugAssign) or (reads and min(reads) < max(waits)):
            yield node


def dropped(definition: Definition) -> Iterator[tuple[ast.expr, bool]]:
    """Each expression whose value nothing uses, and whether it is a whole statement."""
    nodes = list(ast.walk(definition))
    used = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)}
    used.update(name for n in nodes if isinstance(n, ast.Global | ast.Nonlocal) for name in n.names)
    pending = [(node.value, True) for node in nodes if isinstance(node, ast.Expr)]
    for node in nodes:
        if isinstance(node, ast.Assign) and all(
            isinstance(target, ast.Name) and target.id not in used for target in node.targets
        ):
            pending.append((node.value, False))
    for value, whole in pending:
        if isinstance(value, ast.ListComp):
            pending.append((value.elt, whole))
        elif isinstance(value, ast.IfExp):
            pending += [(value.body, whole), (value.orelse, whole)]
        elif isinstance(value, ast.BoolOp):
            pending.append((value.values[-1], whole))
        else:
            yield value, whole


def callee(call: ast.Call, names: Mapping[str, Any]) -> Any:
    found = look_up(dotted(call.func), names)
    return getattr(found, "__func__", found) if is_method(found) else found


def is_method(found: Any) -> bool:
    return inspect.ismethod(found) or isinstance(found, staticmethod | classmethod)


def fault(node: ast.expr, names: Mapping[str, Any], whole: bool) -> str | None:
    if isinstance(node, ast.YieldFrom) and isinstance(node.value, ast.Call):
        return NOT_HEARD if gives_verdict(callee(node.value, names)) else None
    if is_lazy(node) or dotted(node):
        used = [look_up(dotted(part), names) for part in ast.walk(node)]
        ours = [f for f in used if inspect.isroutine(f) and is_ours(getattr(f, "__module__", None))]
        return NOT_YIELDED if ours and (whole or is_lazy(node)) else None
    if not isinstance(node, ast.Call):
        is_operator = isinstance(node, ast.Compare | ast.BinOp | ast.UnaryOp)
        return NOT_CONCLUDED if whole and is_operator else None
    function = callee(node, names)
    if isinstance(function, ast.FunctionDef):
        if not is_generator(function):
            return None
        return NOT_SPAWNED if function.decorator_list else NOT_RUN
    if inspect.isgeneratorfunction(function):
        return NOT_RUN
    if not inspect.isroutine(function):
        return NOT_CONCLUDED if whole and getattr(node.func, "attr", "") in LITERALS else None
    module, name = getattr(function, "__module__", None) or "", getattr(function, "__name__", "")
    if module.startswith("engine.constraints") or hasattr(function, "_makes_goals"):
        return NOT_SPAWNED
    if module.startswith("engine.") and name in CONDITIONS:
        return NOT_AWAITED
    return NOT_CONCLUDED if module.startswith("engine.") and name in LITERALS and whole else None


def is_lazy(node: ast.expr) -> bool:
    return isinstance(node, ast.GeneratorExp) or dotted(getattr(node, "func", node)) == ("map",)


def mistaken_tests(
    definition: Definition, names: Mapping[str, Any]
) -> Iterator[tuple[ast.expr, str]]:
    """The tests of `if` and `while` that ask about an object, where its outcome was meant."""
    for node in ast.walk(definition):
        if not isinstance(node, ast.If | ast.While | ast.IfExp):
            continue
        tests = [node.test]
        for test in tests:
            tests += test.values if isinstance(test, ast.BoolOp) else []
            tests += [test.operand] if isinstance(test, ast.UnaryOp) else []
            if isinstance(test, ast.Call) and fault(test, names, False) == NOT_RUN:
                yield test, NOT_RUN
            elif isinstance(test, ast.Compare) and is_variable(test.left, names):
                other, relation = test.comparators[0], test.ops[0]
                among = isinstance(other, ast.Set) and isinstance(other.elts[0], ast.Constant)
                both = isinstance(relation, ast.Eq | ast.NotEq) and is_variable(other, names)
                if among or (both and "yield fail(" in ast.unparse(node)):
                    yield test, NOT_VALUES


def is_variable(node: ast.expr, names: Mapping[str, Any]) -> bool:
    """Whether an expression is an argument that is a variable, or an item of a list of them."""
    if not isinstance(node, ast.Subscript):
        return isinstance(look_up(dotted(node), names), Variable)
    items = look_up(dotted(node.value), names)
    return isinstance(items, list | tuple) and bool(items) and isinstance(items[0], Variable)


def review_post() -> None:
    """An equality is being posted. Warn if the caller's line has joined it with `and` or `or`."""
    frame = user_frame()
    if frame is not None and frame.f_lineno in joined_lines(frame.f_code, frame.f_code.co_filename):
        warn(f"what is posted here {HALVED}")


@lru_cache(256)
def joined_lines(code: CodeType, file: str) -> set[int]:
    """The lines of the calls of `post` whose argument is comparisons, chained or joined."""
    lines: set[int] = set()
    for node in nodes_in(text_of(code)):
        if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "post" and node.args:
            given = node.args[0]
            parts = given.values if isinstance(given, ast.BoolOp) else getattr(given, "ops", [])
            if len(parts) > 1:
                lines.update(range(node.lineno, given.lineno + 1))
    return lines


def gives_verdict(function: Any) -> bool:
    """Whether a helper or a propagator has a `return False`, or returns a comparison."""
    if type(function) is FunctionType:
        function = definition_of(inspect.unwrap(function).__code__)
    return isinstance(function, ast.FunctionDef) and any(
        isinstance(node.value, ast.Compare) or getattr(node.value, "value", None) is False
        for node in own_nodes(function)
        if isinstance(node, ast.Return)
    )


def last_return(code: Any) -> tuple[str, int]:
    """The place of a function's `return False`, or else of the last `return` that has a value."""
    definition = definition_of(code)
    returns = [
        (getattr(node.value, "value", None) is False, node.lineno)
        for node in (() if definition is None else own_nodes(definition))
        if isinstance(node, ast.Return) and node.value is not None
    ]
    return code.co_filename, max(returns, default=(False, code.co_firstlineno))[1]
