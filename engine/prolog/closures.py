"""Finding a function that was made in one round of a loop and runs in a later one.

A goal runs long after it is built, so a closure over a loop variable sees that variable's last
value. Other outer names may change freely, as the best cost so far does in branch and bound.
"""

from __future__ import annotations

import ast
import functools
from collections.abc import Callable
from types import CodeType, FunctionType
from typing import Any

from engine.prolog.source import outer_value, own_nodes, source_of, warn

_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


def minding_loops(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function, or one like it that warns if a loop has since changed a name that it reads."""
    if not isinstance(function, FunctionType):
        return function
    code = function.__code__
    names = _loop_names(code, code.co_filename)
    if not names:
        return function
    then = {name: outer_value(function, name) for name in names}

    @functools.wraps(function)
    def minding(*args: Any) -> Any:
        for name, value in then.items():
            if outer_value(function, name) is not value:
                message = (
                    f"{code.co_name} reads {name}, which the loop around it has changed since; "
                    f"pass {name} as an argument of the goal"
                )
                warn(message, code.co_filename, code.co_firstlineno)
        return function(*args)

    return minding


@functools.lru_cache(maxsize=4096)
def _loop_names(code: CodeType, filename: str) -> frozenset[str]:
    """The names that a function reads, and that a loop around it sets before making it."""
    source = source_of(code)
    if source is None:
        return frozenset()
    start = source.node.lineno, source.node.col_offset
    targets: list[ast.Name] = []
    for outer in source.around:
        if isinstance(outer, _COMPREHENSIONS):
            targets += [name for each in outer.generators for name in _assigned(each)]
        elif isinstance(outer, (ast.For, ast.While)):
            targets += [name for name in _assigned(outer) if (name.lineno, name.col_offset) < start]
    read, shared = set(), set()
    for node in ast.walk(source.node):
        if isinstance(node, ast.Name) and node.id in (*code.co_freevars, *code.co_names):
            read.add(node.id)
    for node in ast.walk(source.around[0]):
        if isinstance(node, (ast.Nonlocal, ast.Global)):  # a function changes it on purpose
            shared.update(node.names)
    return frozenset({name.id for name in targets} & read - shared)


def _assigned(loop: ast.AST) -> list[ast.Name]:
    names = [node for node in own_nodes(loop) if isinstance(node, ast.Name)]
    return [name for name in names if isinstance(name.ctx, ast.Store)]
