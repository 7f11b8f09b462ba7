"""A user's function as it was written.

Syntax is the same on every Python, so whatever the engine needs to know about a goal's code, it
reads here. Not every function has a source: one that was typed into `exec` has none.
"""

from __future__ import annotations

import ast
import inspect
import linecache
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from types import CodeType
from typing import Any, TypeAlias
from warnings import catch_warnings

Definition: TypeAlias = ast.FunctionDef | ast.Lambda
SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda, ast.ClassDef)
UNKNOWN = object()


def definition_of(code: CodeType) -> Definition | None:
    return find_definition(code, code.co_filename)  # equal code objects may lie in two files


@lru_cache(1024)
def find_definition(code: CodeType, file: str) -> Definition | None:
    parameters = code.co_varnames[: code.co_argcount]
    for node in definitions_in(text_of(code)).get((code.co_name, code.co_firstlineno), ()):
        if tuple(a.arg for a in node.args.posonlyargs + node.args.args) == parameters:
            return node
    return None


def text_of(code: CodeType) -> str:
    file = code.co_filename
    if file == "<string>" and sys.argv[:1] == ["-c"] and len(sys.orig_argv) > len(sys.argv):
        return sys.orig_argv[-len(sys.argv)].removeprefix("-c")
    linecache.checkcache(file)
    lines = linecache.getlines(file)
    if not lines:
        with suppress(OSError, TypeError):
            lines = inspect.findsource(code)[0]
    return "".join(lines)


@lru_cache(16)
def definitions_in(text: str) -> dict[tuple[str, int], list[Definition]]:
    """By name and first line, which is that of the first decorator."""
    found: dict[tuple[str, int], list[Definition]] = {}
    with suppress(SyntaxError, ValueError, RecursionError), catch_warnings(action="ignore"):
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.FunctionDef):
                first = (node.decorator_list[0] if node.decorator_list else node).lineno
                found.setdefault((node.name, first), []).append(node)
            elif isinstance(node, ast.Lambda):
                found.setdefault(("<lambda>", node.lineno), []).append(node)
    return found


def own_nodes(root: ast.AST, skipping: tuple[type, ...] = ()) -> Iterator[ast.AST]:
    """The nodes below one, outer first and in written order, but none in a function of its own."""
    pending = list(ast.iter_child_nodes(root))[::-1]
    while pending:
        node = pending.pop()
        yield node
        if not isinstance(node, SCOPES + skipping):
            pending += list(ast.iter_child_nodes(node))[::-1]


def is_generator(definition: Definition) -> bool:
    return any(isinstance(node, ast.Yield | ast.YieldFrom) for node in own_nodes(definition))


def dotted(node: ast.AST) -> tuple[str, ...]:
    """The parts of `a.b.c`, or none for any other expression."""
    parts = []
    while isinstance(node, ast.Attribute):
        parts.append(node.attr)
        node = node.value
    return (node.id, *parts[::-1]) if isinstance(node, ast.Name) else ()


def look_up(path: tuple[str, ...], names: Mapping[str, Any]) -> Any:
    """What a dotted name stands for, or UNKNOWN. None of the user's code is run."""
    value = names.get(path[0], UNKNOWN) if path else UNKNOWN
    for attribute in path[1:]:
        owner, value = value, inspect.getattr_static(value, attribute, UNKNOWN)
        if inspect.ismemberdescriptor(value):
            value = getattr(owner, attribute, UNKNOWN)
    return value
