"""When a goal that comes back to a `complete()` goes on again.

Once every variable is bound, `complete()` goes on at once, like any condition that holds. The one
exception is a loop that has come no nearer to its end: that waits for the next candidate.

Each round of a `for` is nearer to the end, unless it is over an endless iterator. A round of a
`while` is nearer if it has changed something on which the loop's way out depends.
"""

from __future__ import annotations

import ast
import inspect
import itertools
import sys
from collections import ChainMap
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from engine.goals.mistakes.closures import free_in
from engine.goals.mistakes.errors import caution, innermost, suspended_at
from engine.goals.mistakes.source import UNKNOWN as UNBOUND
from engine.goals.mistakes.source import Definition, definition_of, dotted, look_up, own_nodes
from engine.goals.mistakes.state import first_change, picture

Path = tuple[str, ...]
LOOPS = (ast.For, ast.While)
BRANCHES = (ast.If, ast.Match, ast.Try, *LOOPS)
ASSIGNMENTS = (ast.Assign, ast.AugAssign, ast.AnnAssign, ast.NamedExpr, ast.Expr)
ENDLESS = (itertools.count, itertools.cycle)
UNREAD = (
    "its source cannot be read, so the engine cannot tell whether the loop round this complete() "
    "is meant to go on, and lets it wait for the next candidate; define it in a file, or yield "
    "complete() once, before the loop"
)


class Passes:
    """The final checks that one frame has passed for one candidate."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.pictures: dict[object, dict[str, Any] | None] = {}  # by yield; None to go on

    def note(self, generator: Any) -> None:
        generator = innermost(generator)
        self.pictures[generator, generator.gi_frame.f_lasti] = progress(generator)

    def is_stuck(self, generator: Any) -> bool:
        """Whether it has been at this `yield` before, and has come no nearer to an end."""
        generator = innermost(generator)
        before = self.pictures.get((generator, generator.gi_frame.f_lasti))
        now = None if before is None else progress(generator)
        if before is None or now is None or first_change(before, now) is not None:
            return False
        if definition_of(generator.gi_code) is None and may_be_in_for(generator, before):
            caution(self.name, suspended_at(generator), UNREAD)
        return True


def may_be_in_for(generator: Any, names: dict[str, Any]) -> bool:
    """A `for` has a variable, so a frame with only its parameters is in none, if it shows them."""
    code = generator.gi_code
    variables = {*code.co_varnames[code.co_argcount :], *code.co_cellvars}
    return not inspect.isgenerator(generator) or not variables.isdisjoint(names)


def progress(generator: Any) -> dict[str, Any] | None:
    """A picture of what could end the loops round a `yield`, or None if each round is a new one."""
    frame, definition = generator.gi_frame, definition_of(generator.gi_code)
    if definition is None:
        return picture(frame.f_locals, sys.maxsize)
    loops = loops_round(definition, frame.f_lineno)
    names = ChainMap(dict(frame.f_locals), frame.f_globals) if loops else {}
    watched: set[Path] = set()
    for loop in loops:
        finite = loop.iterable is not None and not is_endless(loop.iterable, names)
        if finite and loop is loops[0]:
            return None
        watched |= loop.deciders | loop.targets if finite else loop.deciders
        if not (finite or loop.deciders or loop.breaks):
            break
    values = {".".join(path): value_of(path, names) for path in watched}
    values |= {f"{free.name} outside": free.value() for free in free_in(list(values.values()))}
    if any(isinstance(v, Iterator) and not isinstance(v, ENDLESS) for v in values.values()):
        return None
    return picture(
        {name: value for name, value in values.items() if value is not UNBOUND}, sys.maxsize
    )


def value_of(path: Path, names: Any) -> Any:
    """What a dotted name stands for, or for a property, the object that works it out."""
    value = look_up(path, names)
    return value_of(path[:-1], names) if isinstance(value, property) else value


def is_endless(iterable: ast.expr, names: Any) -> bool:
    if not isinstance(iterable, ast.Call):
        return isinstance(look_up(dotted(iterable), names), ENDLESS)
    function = look_up(dotted(iterable.func), names)
    if function is itertools.repeat:
        return len(iterable.args) + len(iterable.keywords) == 1
    return any(function is kind for kind in ENDLESS)


@dataclass(frozen=True)
class Loop:
    iterable: ast.expr | None  # of a `for`
    targets: set[Path]
    deciders: set[Path]  # what its ways out depend on
    breaks: bool


@lru_cache(1024)
def loops_round(definition: Definition, line: int) -> list[Loop]:
    """The loops whose rounds include a line, innermost first."""
    loops, caught = [], False
    for node in own_nodes(definition):
        if catches(node) and spans(node, line):  # type: ignore[arg-type]
            caught = True  # any statement of a loop inside it may be the way out
        elif isinstance(node, LOOPS) and spans(node, line):
            is_for = isinstance(node, ast.For)
            iterable, target = (node.iter, [node.target]) if is_for else (None, [])  # type: ignore[union-attr]
            deciders = fed_by(node, paths_in([node] if caught else guards_of(node)))
            loops.append(Loop(iterable, paths_in(target), deciders, has_way_out(node)))
    return loops[::-1]


def catches(node: ast.AST) -> bool:
    if isinstance(node, ast.With):
        return any("suppress" in ast.unparse(item.context_expr) for item in node.items)
    return isinstance(node, ast.Try) and bool(node.handlers)


def spans(node: ast.For | ast.While | ast.Try | ast.With, line: int) -> bool:
    return node.lineno <= line <= (node.body[-1].end_lineno or line)


def has_way_out(root: ast.AST) -> bool:
    """Whether it has a `return`, or a `break` that is not one of an inner loop's own."""
    near = list(own_nodes(root, LOOPS))
    elses = [ast.Module(node.orelse, []) for node in near if isinstance(node, LOOPS)]
    return (
        any(isinstance(node, ast.Return) for node in own_nodes(root))
        or any(isinstance(node, ast.Break) for node in near)
        or any(map(has_way_out, elses))
    )


def guards_of(loop: ast.For | ast.While) -> list[ast.AST]:
    """Its own test, and whatever else decides whether it comes to a `break` or a `return`."""
    guards: list[ast.AST] = [loop.test] if isinstance(loop, ast.While) else []
    for node in own_nodes(loop):
        inner = ast.Module(node.orelse, []) if isinstance(node, LOOPS) else node
        if isinstance(node, BRANCHES) and (
            has_way_out(node) or has_way_out(inner) or (skips(node) and has_way_out(loop))
        ):
            guards += tests_of(node)
    return guards


def tests_of(node: ast.AST) -> list[ast.AST]:
    """What decides which way a compound statement goes."""
    if isinstance(node, ast.If | ast.Match):
        return [node.test if isinstance(node, ast.If) else node.subject]
    return [node]


def skips(root: ast.AST) -> bool:
    return any(isinstance(node, ast.Continue) for node in own_nodes(root, LOOPS))


def fed_by(loop: ast.AST, paths: set[Path]) -> set[Path]:
    """Some names, with all that bears on what the loop assigns to them, or on whether it does."""
    flows = [
        (assigned_in(node), tests_of(node) if isinstance(node, BRANCHES) else [node])
        for node in own_nodes(loop)
        if isinstance(node, BRANCHES + ASSIGNMENTS)
    ]
    while more := paths_in([n for some, nodes in flows if some & paths for n in nodes]) - paths:
        paths = paths | more
    return paths


def assigned_in(root: ast.AST) -> set[Path]:
    """The names that a statement assigns to or into, or whose methods it calls."""
    nodes = list(ast.walk(root))
    stored = [node for node in nodes if isinstance(getattr(node, "ctx", None), ast.Store | ast.Del)]
    called = [
        n.value.func for n in nodes if isinstance(n, ast.Expr) and isinstance(n.value, ast.Call)
    ]
    holders = [getattr(node, "value", node) for node in stored if isinstance(node, ast.Subscript)]
    return {dotted(n) for n in stored + holders} | {dotted(n)[:-1] for n in called}


def paths_in(roots: list[Any]) -> set[Path]:
    """The dotted names in some code. For a method that it calls, the name is the object's."""
    found, pending = set(), list(roots)
    while pending:
        node = pending.pop()
        if path := dotted(node):
            found.add(path)
        elif isinstance(node, ast.Call) and dotted(node.func)[-1:] == ("call",):
            pending += node.args[1:]  # what a side effect changes is no progress
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
            pending += [node.func.value, *node.args, *node.keywords]
        else:
            pending += ast.iter_child_nodes(node)
    return found
