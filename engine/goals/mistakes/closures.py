"""The names that a function reads from outside itself: from enclosing functions, and globals.

A goal runs long after it is made. If such a name has been given another value by then, as a loop's
variable is, the goal is not the one that its author meant.
"""

from __future__ import annotations

import ast
from collections.abc import Iterable, Iterator
from functools import lru_cache
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

from engine.goals.mistakes.source import UNKNOWN, definition_of, own_nodes, source_of
from engine.goals.mistakes.state import PLAIN
from engine.kernel.errors import is_ours

ATTRIBUTES = {"value", "values", "name", "min", "max", "low", "high", "index", "count", "items"}
COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


class Free(NamedTuple):
    """A name, and the cell or the module that holds its value."""

    name: str
    holder: CellType | dict[str, Any]
    code: CodeType  # that reads it
    assigned: bool  # by that code too, which therefore expects it to change

    def value(self) -> Any:
        if isinstance(self.holder, dict):
            return self.holder.get(self.name, UNKNOWN)
        try:
            return self.holder.cell_contents
        except ValueError:
            return UNKNOWN


def free_in(functions: Iterable[Any]) -> list[Free]:
    """Of some functions, and of the helpers from the same file that they name."""
    found: list[Free] = []
    pending = [f for f in functions if type(f) is FunctionType and not is_ours(f.__module__)]
    met = set(pending)
    while pending:
        function = pending.pop()
        for free in own_free(function):
            value = free.value()
            if type(value) is FunctionType:
                file = function.__code__.co_filename
                if value not in met and value.__code__.co_filename == file:
                    met.add(value)
                    pending.append(value)
                if free.holder is function.__globals__ and value.__code__.co_filename != file:
                    continue
            if value is not UNKNOWN and not isinstance(value, ModuleType):
                found.append(free)
    return found


def own_free(function: FunctionType) -> Iterator[Free]:
    code = function.__code__
    reads, assigned = global_names(code, code.co_filename)
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        yield Free(name, cell, code, name in assigned)
    for name in reads:
        yield Free(name, function.__globals__, code, name in assigned)


@lru_cache(1024)
def global_names(code: CodeType, file: str) -> tuple[list[str], set[str]]:
    """The globals that some code may read, and the outer names that it declares to assign."""
    names: set[str] = set()
    local: set[str] = set()
    pending = [code]
    for inner in pending:
        names.update(inner.co_names)  # attributes too
        local.update(inner.co_varnames, inner.co_cellvars, inner.co_freevars)
        pending += [constant for constant in inner.co_consts if isinstance(constant, CodeType)]
    definition = definition_of(code)
    if definition is None:
        return sorted(names - local - ATTRIBUTES), set()
    nodes = list(ast.walk(definition))
    names &= {node.id for node in nodes if isinstance(node, ast.Name)}
    declared = [node.names for node in nodes if isinstance(node, ast.Global | ast.Nonlocal)]
    return sorted(names - local), {name for some in declared for name in some}


@lru_cache(4096)
def loop_names(code: CodeType, file: str) -> frozenset[str]:
    """The names that a function reads, and that a loop around it sets before making it."""
    source = source_of(code)
    if source is None:
        return frozenset()
    start = source.node.lineno, source.node.col_offset
    targets: list[ast.Name] = []
    for outer in source.around:
        if isinstance(outer, COMPREHENSIONS):
            targets += [name for each in outer.generators for name in assigned_in(each)]
        elif isinstance(outer, (ast.For, ast.While)):
            targets += [
                name for name in assigned_in(outer) if (name.lineno, name.col_offset) < start
            ]
    read, shared = set(), set()
    for node in ast.walk(source.node):
        if isinstance(node, ast.Name) and node.id in (*code.co_freevars, *code.co_names):
            read.add(node.id)
    for node in ast.walk(source.around[0]):
        if isinstance(node, (ast.Nonlocal, ast.Global)):  # a function changes it on purpose
            shared.update(node.names)
    return frozenset({name.id for name in targets} & read - shared)


def assigned_in(loop: ast.AST) -> list[ast.Name]:
    names = [node for node in own_nodes(loop) if isinstance(node, ast.Name)]
    return [name for name in names if isinstance(name.ctx, ast.Store)]


def rebound(captured: Iterable[tuple[Free, Any]]) -> tuple[Free, Any] | None:
    """The first name that no longer has the value that goes with it."""
    for free, then in captured:
        now = free.value()
        if now is not then and not (
            isinstance(now, PLAIN) and type(now) is type(then) and now == then
        ):
            return free, then
    return None


def first_use(code: CodeType, path: str) -> tuple[str, int]:
    """The place at which some code first changes what an expression names, or else reads it."""
    definition = definition_of(code)
    nodes = [] if definition is None else list(ast.walk(definition))
    changed = [n for n in nodes if isinstance(getattr(n, "ctx", None), ast.Store | ast.Del)]
    changed += [n.func.value for n in nodes if isinstance(getattr(n, "func", None), ast.Attribute)]  # type: ignore[attr-defined]
    stem = path.partition("[")[0]
    for some in (changed, [node for node in nodes if isinstance(node, ast.Name | ast.Attribute)]):
        lines = [n.lineno for n in some if ast.unparse(n).partition("[")[0] == stem]  # type: ignore[attr-defined]
        if lines:
            return code.co_filename, min(lines)
    return code.co_filename, code.co_firstlineno
