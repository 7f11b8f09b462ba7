"""The syntax tree of a user's function, and warnings that name the user's line.

The tree serves to report mistakes and to save work. No answer depends on it, since a function that
came from `exec` or from standard input has none.
"""

from __future__ import annotations

import ast
import builtins
import inspect
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any, NamedTuple, TypeAlias

Function: TypeAlias = ast.FunctionDef | ast.Lambda


class Source(NamedTuple):
    node: Function
    around: tuple[ast.AST, ...]  # the nodes that enclose it, outermost first
    exact: bool  # the text compiles to the very code that runs, so the file has not been edited


class _File(NamedTuple):
    functions: dict[tuple[str, int], list[tuple[Function, tuple[ast.AST, ...]]]]  # by name and line
    codes: set[CodeType]


def source_of(code: CodeType) -> Source | None:
    return _source_of(code, code.co_filename)  # equal code objects may come from different files


@lru_cache(maxsize=4096)
def _source_of(code: CodeType, filename: str) -> Source | None:
    try:
        file = _parse("".join(inspect.findsource(code)[0]))
    except (OSError, TypeError):
        if filename != "<string>" or "-c" not in sys.orig_argv[:-1]:
            return None
        file = _parse(sys.orig_argv[sys.orig_argv.index("-c") + 1])
        if code not in file.codes:
            return None
    candidates = file.functions.get((code.co_name, code.co_firstlineno))
    if not candidates:
        return None
    # Several lambdas may share a line. Take the innermost that holds most of the code.
    places = set(code.co_positions())
    node, around = max(candidates, key=lambda each: (len(places & _places(each[0])), len(each[1])))
    return Source(node, around, code in file.codes and len(candidates) == 1)


def _places(function: Function) -> set[tuple[int, int | None, int, int | None]]:
    parts = [part for part in ast.walk(function) if isinstance(part, ast.expr)]
    return {(p.lineno, p.end_lineno, p.col_offset, p.end_col_offset) for p in parts}


@lru_cache(maxsize=16)
def _parse(text: str) -> _File:
    file = _File({}, set())
    try:
        with warnings.catch_warnings(action="ignore"):  # Python has given them once already
            tree = ast.parse(text)
            codes = [compile(tree, "", "exec", dont_inherit=True)]
    except (SyntaxError, ValueError, RecursionError):
        return file
    for code in codes:
        codes.extend(each for each in code.co_consts if isinstance(each, CodeType))
    file.codes.update(codes)
    stack: list[tuple[ast.AST, tuple[ast.AST, ...]]] = [(tree, ())]
    while stack:
        node, around = stack.pop()
        if isinstance(node, ast.FunctionDef):
            line = node.decorator_list[0].lineno if node.decorator_list else node.lineno
            file.functions.setdefault((node.name, line), []).append((node, around))
        elif isinstance(node, ast.Lambda):
            file.functions.setdefault(("<lambda>", node.lineno), []).append((node, around))
        inner = (*around, node)
        stack.extend((child, inner) for child in ast.iter_child_nodes(node))
    return file


def own_nodes(node: ast.AST) -> Iterator[ast.AST]:
    """The nodes under one, in order, without the insides of the functions and classes there."""
    stack = list(ast.iter_child_nodes(node))[::-1]
    while stack:
        yield (node := stack.pop())
        if not isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda, ast.ClassDef)):
            stack.extend(list(ast.iter_child_nodes(node))[::-1])


def outer_value(function: FunctionType, name: str) -> Any:
    """What a name from outside a function means to it now. None if it is local or unset."""
    code = function.__code__
    if function.__closure__ and name in code.co_freevars:
        with suppress(ValueError):  # the cell is still empty
            return function.__closure__[code.co_freevars.index(name)].cell_contents
        return None
    if name in code.co_varnames or name in code.co_cellvars:
        return None
    return function.__globals__.get(name, vars(builtins).get(name))


def value_of(function: FunctionType, node: ast.AST) -> Any:
    """The same for an expression such as `unify` or `prolog.unify`, and None for any other."""
    match node:
        case ast.Name(name):
            return outer_value(function, name)
        case ast.Attribute(owner, name):
            module = value_of(function, owner)
            return vars(module).get(name) if isinstance(module, ModuleType) else None
    return None


def is_ours(value: object) -> bool:
    return isinstance(value, FunctionType) and value.__globals__.get("__package__") == __package__


def is_predicate(value: object) -> bool:
    return is_ours(value) and hasattr(value, "__wrapped__")


def user_frame() -> FrameType:
    """Of the code that called into this package."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    return frame


def warn(message: str, filename: str | None = None, line: int = 0) -> None:
    """Warn at a given line, or else at the one that called into this package."""
    frame = user_frame()
    if filename is None:
        filename, line = frame.f_code.co_filename, frame.f_lineno
    shown = frame.f_globals.setdefault("__warningregistry__", {})
    module = frame.f_globals.get("__name__", "<string>")
    warnings.warn_explicit(message, RuntimeWarning, filename, line, module, shown)
