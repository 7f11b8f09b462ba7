"""A user's function as it was written.

Syntax is the same on every Python, so whatever the engine needs to know about a user's code, it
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
from itertools import pairwise
from types import CodeType
from typing import Any, NamedTuple, TypeAlias
from warnings import catch_warnings

Definition: TypeAlias = ast.FunctionDef | ast.Lambda
SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda, ast.ClassDef)
UNKNOWN = object()
UNREADABLE = (SyntaxError, ValueError, RecursionError)


class Source(NamedTuple):
    node: Definition
    around: tuple[ast.AST, ...]  # the nodes that enclose it, outermost first


def definition_of(code: CodeType) -> Definition | None:
    source = source_of(code)
    return None if source is None else source.node


def source_of(code: CodeType) -> Source | None:
    return find_source(code, code.co_filename)  # equal code objects may lie in two files


@lru_cache(4096)
def find_source(code: CodeType, file: str) -> Source | None:
    parameters = code.co_varnames[: code.co_argcount]
    fitting = [
        source
        for source in namesakes(code, text_of(code))
        if tuple(a.arg for a in source.node.args.posonlyargs + source.node.args.args) == parameters
    ]
    if len(fitting) < 2:
        return fitting[0] if fitting else None
    # Several lambdas may share a line. Take the innermost that holds most of the code.
    places = set(code.co_positions())
    return max(fitting, key=lambda each: (len(places & places_in(each.node)), len(each.around)))


def is_exact(code: CodeType, source: Source) -> bool:
    """Whether a source is surely that of the code that runs: its file has not been edited since."""
    text = text_of(code)
    trees = [ast.dump(each.node) for each in namesakes(code, text)]
    return trees == [ast.dump(source.node)] and code in codes_in(text)


def namesakes(code: CodeType, text: str) -> list[Source]:
    return sources_in(text).get((code.co_name, code.co_firstlineno), [])


def places_in(definition: Definition) -> set[tuple[int, int | None, int, int | None]]:
    parts = [part for part in ast.walk(definition) if isinstance(part, ast.expr)]
    return {(p.lineno, p.end_lineno, p.col_offset, p.end_col_offset) for p in parts}


def text_of(code: CodeType) -> str:
    file = code.co_filename
    if file == "<string>":  # code from `python -c` and code from `exec` both have this name
        texts = [after for before, after in pairwise(sys.orig_argv) if before == "-c"]
        if sys.argv[:1] == ["-c"] and len(sys.orig_argv) > len(sys.argv):
            texts.append(sys.orig_argv[-len(sys.argv)].removeprefix("-c"))
        return next((text for text in texts if code in codes_in(text)), "")
    linecache.checkcache(file)
    lines = linecache.getlines(file)
    if not lines:
        with suppress(OSError, TypeError):
            lines = inspect.findsource(code)[0]
    return "".join(lines)


@lru_cache(16)
def sources_in(text: str) -> dict[tuple[str, int], list[Source]]:
    """By name and first line, which is that of the first decorator."""
    found: dict[tuple[str, int], list[Source]] = {}
    pending: list[tuple[ast.AST, tuple[ast.AST, ...]]] = []
    with suppress(*UNREADABLE), catch_warnings(action="ignore"):  # Python has given them once
        pending.append((ast.parse(text), ()))
    while pending:
        node, around = pending.pop()
        if isinstance(node, ast.FunctionDef):
            first = (node.decorator_list[0] if node.decorator_list else node).lineno
            found.setdefault((node.name, first), []).append(Source(node, around))
        elif isinstance(node, ast.Lambda):
            found.setdefault(("<lambda>", node.lineno), []).append(Source(node, around))
        inner = (*around, node)
        pending += [(child, inner) for child in ast.iter_child_nodes(node)]
    return found


def nodes_in(text: str) -> list[ast.AST]:
    with suppress(*UNREADABLE), catch_warnings(action="ignore"):
        return list(ast.walk(ast.parse(text)))
    return []


@lru_cache(16)
def codes_in(text: str) -> set[CodeType]:
    codes: list[CodeType] = []
    with suppress(*UNREADABLE), catch_warnings(action="ignore"):
        codes.append(compile(text, "", "exec", dont_inherit=True))
    for code in codes:
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return set(codes)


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
