"""Logic variables, terms and unification.

A term is a `Var`, a `Term`, a list, a tuple, or any other value, which is a constant. Terms may be
deep, shared or cyclic, so every walk here keeps its own stack and visits a compound once.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple, NoReturn

from engine.propagators.context import running
from engine.solver import Cell

# Only the order of two readings matters, so queries cannot affect each other through the clock.
tick = count().__next__

_HASHED_PARTS = 64


class InstantiationError(TypeError):
    """A variable is unbound where a value is needed."""


class Unbound(NamedTuple):
    """What the cell of an unbound variable holds: who waits for it, and since when."""

    queues: dict[Any, Any]
    since: int


FREE = Unbound({}, -1)


def new_cell(value: Any) -> Cell:
    """A cell of no engine's. One made plainly inside a propagator would belong to its engine."""
    outer, running.evidence = running.evidence, None
    try:
        return Cell(value)
    finally:
        running.evidence = outer


class Var:
    """A logic variable. `==` is Prolog's `==`: it looks through bindings and makes none."""

    __slots__ = ("_born", "_cell", "_thread", "name")

    def __init__(self, name: str | None = None) -> None:
        if name is not None and not isinstance(name, str):
            raise TypeError(f"Var takes a name, not {show(name)}; bind it with unify(var, value)")
        self.name = name
        self._born = tick()
        self._cell = new_cell(FREE)
        self._thread: int | None = None

    def __eq__(self, other: object) -> bool:
        return unifier(self, other) == {}

    __hash__ = object.__hash__

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"the variable {label(self)} has no truth value; write resolve(x) for its value, "
            "or isinstance(resolve(x), Var) to see whether it is unbound"
        )

    def __repr__(self) -> str:
        return show(self)


class Term:
    """A compound term: `Term("point", 1, y)` is `point(1, Y)`."""

    __slots__ = ("args", "name")
    __match_args__ = ("name", "args")

    def __init__(self, name: str, *args: Any) -> None:
        if not isinstance(name, str):
            raise TypeError(f"the name of a Term is a string, not {show(name)}")
        self.name = name
        self.args = args

    def _functor(self) -> object:
        return self.name

    def _rebuild(self, args: Sequence[Any]) -> Term:
        return Term(self.name, *args)

    def _punctuation(self) -> tuple[str, str, str]:
        """What is written before, between and after the arguments."""
        return f"{self.name if self.name.isidentifier() else repr(self.name)}(", ", ", ")"

    def __eq__(self, other: object) -> bool:
        return unifier(self, other) == {}

    def __hash__(self) -> int:
        # A bounded prefix, so that a cyclic term hashes too.
        parts: list[object] = []
        stack: list[Any] = [self]
        while stack and len(parts) < _HASHED_PARTS:
            term = deref(stack.pop())
            if isinstance(term, list) and term:
                term = cons(*term[:_HASHED_PARTS], [])
            if isinstance(term, COMPOUND):
                parts.append(term.name if isinstance(term, Term) else None)
                stack.extend(reversed(_arguments(term)))
            else:
                parts.append(term)
        return hash(tuple(parts))

    def __repr__(self) -> str:
        return show(self)


class Cons(Term):
    """A list cell. It reads like the list that it starts, and unifies with Python lists."""

    __slots__ = ()

    def __init__(self, head: Any, tail: Any) -> None:
        self.name = "[|]"
        self.args = (head, tail)

    def _functor(self) -> object:
        return Cons

    def __iter__(self) -> Iterator[Any]:
        items, tail = _unroll(self)
        if isinstance(tail, Var):
            raise InstantiationError(f"the tail of {brief(self)} is unbound")
        if not isinstance(tail, list):
            raise TypeError(f"{brief(self)} is not a list")
        return map(deref, items + tail)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __getitem__(self, index: int | slice) -> Any:
        return list(iter(self))[index]

    def __bool__(self) -> bool:
        return True


COMPOUND = (Term, list, tuple)


def variables(names: str | int) -> list[Var]:
    """Fresh variables: `variables("X Y Z")`, or `variables(3)` for nameless ones."""
    if isinstance(names, str):
        return [Var(name) for name in names.replace(",", " ").split()]
    return [Var() for _ in range(names)]


def cons(*items: Any) -> Any:
    """`cons(a, b, tail)` is Prolog's `[A, B | Tail]`."""
    if len(items) < 2:
        raise TypeError("cons takes one or more items and then the tail")
    tail = items[-1]
    for item in items[-2::-1]:
        tail = Cons(item, tail)
    return tail


def label(variable: Var) -> str:
    return variable.name or f"_{variable._born}"


def deref(term: Any) -> Any:
    """Follow bindings to a value or an unbound variable. Arguments are left as they are."""
    while isinstance(term, Var):
        value = term._cell.value
        if type(value) is Unbound:
            break
        term = value
    return term


def _arguments(compound: Any) -> Sequence[Any]:
    return compound.args if isinstance(compound, Term) else compound


def _unroll(cell: Any) -> tuple[list[Any], Any]:
    """The heads of a chain of list cells, and what ends it. A cycle ends at its first cell."""
    items, seen = [], set()
    while isinstance(cell, Cons) and id(cell) not in seen:
        seen.add(id(cell))
        items.append(cell.args[0])
        cell = deref(cell.args[1])
    return items, cell


def parts_of(compound: Any) -> tuple[list[Any], bool]:
    """The parts of a compound, and whether they are the items of a proper list."""
    if isinstance(compound, Cons):
        items, tail = _unroll(compound)
        return (items + tail, True) if isinstance(tail, list) else ([*items, tail], False)
    return list(_arguments(compound)), isinstance(compound, list)


def variables_in(term: Any, *, bound_too: bool = False) -> list[Var]:
    """The unbound variables of a term, each once, from left to right."""
    found, seen, stack = [], set(), [term]
    while stack:
        term = stack.pop()
        if id(term) in seen:
            continue
        if isinstance(term, Var):
            seen.add(id(term))
            value = term._cell.value
            if bound_too or type(value) is Unbound:
                found.append(term)
            if type(value) is not Unbound:
                stack.append(value)
        elif isinstance(term, COMPOUND):
            seen.add(id(term))
            stack.extend(reversed(_arguments(term)))
    return found


def _seniority(variable: Var) -> tuple[bool, int]:
    """Of two aliased variables the lesser stays unbound: one with goals, and then the older."""
    state = variable._cell.value
    return (True, variable._born) if state is FREE else (False, state.since)


def _same_constant(left: Any, right: Any) -> bool:
    """Equality, except that 1, 1.0 and True are three constants."""
    if isinstance(left, COMPOUND) or isinstance(right, COMPOUND):
        return False
    if type(left) is not type(right) and any(
        isinstance(left, kind) != isinstance(right, kind) for kind in (bool, float)
    ):
        return False
    return bool(left == right)


def _line_up(left: Any, right: Any) -> tuple[Sequence[Any], Sequence[Any]] | None:
    """The arguments of two compounds, or None if their functors differ."""
    if isinstance(left, Cons) and isinstance(right, list) and right:
        right = cons(*right, [])
    elif isinstance(right, Cons) and isinstance(left, list) and left:
        left = cons(*left, [])
    if isinstance(left, Term) and isinstance(right, Term):
        alike = left._functor() == right._functor()
    else:
        alike = isinstance(left, list) and isinstance(right, list)
        alike = alike or (isinstance(left, tuple) and isinstance(right, tuple))
    lefts, rights = _arguments(left), _arguments(right)
    return (lefts, rights) if alike and len(lefts) == len(rights) else None


def unifier(left: Any, right: Any, *, by_age: bool = True) -> dict[Var, Any] | None:
    """The bindings, from left to right, that would make two terms identical; None if none would.

    Of two variables the junior is bound, which keeps chains short; without `by_age`, the left one.
    """
    bindings: dict[Var, Any] = {}
    met: dict[tuple[int, int], object] = {}  # holds the pairs, so that their ids stay theirs
    stack = [(left, right)]
    while stack:
        left, right = stack.pop()
        left, right = deref(left), deref(right)
        while isinstance(left, Var) and left in bindings:
            left = deref(bindings[left])
        while isinstance(right, Var) and right in bindings:
            right = deref(bindings[right])
        if left is right:
            continue
        if isinstance(left, Var):
            if by_age and isinstance(right, Var) and _seniority(left) < _seniority(right):
                left, right = right, left
            bindings[left] = right
        elif isinstance(right, Var):
            bindings[right] = left
        elif not (isinstance(left, COMPOUND) and isinstance(right, COMPOUND)):
            if not _same_constant(left, right):
                return None
        elif (id(left), id(right)) not in met:
            met[id(left), id(right)] = left, right
            arguments = _line_up(left, right)
            if arguments is None:
                return None
            stack.extend(zip(reversed(arguments[0]), reversed(arguments[1]), strict=True))
    return bindings


def _words(term: Any) -> Iterator[str]:
    inside: set[int] = set()
    stack: list[tuple[Any, Iterator[tuple[int, Any]], str, str]] = []
    stack.append((None, enumerate([term]), "", ""))
    while stack:
        compound, parts, between, after = stack[-1]
        for index, part in parts:
            if index:
                yield between
            part = deref(part)
            if isinstance(part, Var):
                yield label(part)
            elif not isinstance(part, COMPOUND):
                yield getattr(part, "__name__", repr(part)) if callable(part) else repr(part)
            elif id(part) in inside:
                yield "..."
            else:
                inner, proper = parts_of(part)
                if proper:
                    marks = "[", ", ", "]"
                elif isinstance(part, Cons):
                    marks = "cons(", ", ", ")"
                elif isinstance(part, Term):
                    marks = part._punctuation()
                else:
                    marks = "(", ", ", ",)" if len(inner) == 1 else ")"
                yield marks[0]
                inside.add(id(part))
                stack.append((part, enumerate(inner), *marks[1:]))
                break
        else:
            yield after
            inside.discard(id(compound))
            stack.pop()


def show(term: Any) -> str:
    """The term as text, however deep it is. A cycle is written `...`."""
    return "".join(_words(term))


def brief(term: Any, limit: int = 120) -> str:
    """The start of `show(term)`, for a message."""
    text = ""
    for word in _words(term):
        text += word
        if len(text) > limit:
            return text[:limit] + " ..."
    return text
