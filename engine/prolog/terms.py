"""Logic variables, terms and unification.

A term is a `Var`, a `Term`, a list, a tuple, or any other value, which is a constant. Terms may be
deep, shared or cyclic, so every walk here keeps its own stack and visits a compound once.

Inside the machine a list may be a chain of cells, and any part may be a bound variable. A user's
code meets neither: what it is handed has been through `Plain` or `resolve`.
"""

from __future__ import annotations

import copy
from collections.abc import Iterator, Sequence
from itertools import count
from operator import is_
from typing import Any, NamedTuple, NoReturn

from engine.goals.context import running
from engine.prolog.constants import OF_THE_SOLVER, same_constant, warn_if_of_the_solver
from engine.solver import Cell

# Only the order of two readings matters, so queries cannot affect each other through the clock.
tick = count().__next__

_HASHED_PARTS = 64
_LONG = 16  # items, from which it pays to look at the types in a list before its items
_REMEMBERED = 1_000_000  # items that `Plain` may keep alive, unless one term is larger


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

    def __copy__(self) -> Var:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        """A deep copy or a pickle holds a fresh variable: no two may share a cell."""
        value = self._cell.value
        return Var, (self.name,), None if type(value) is Unbound else [value]

    def __setstate__(self, binding: list[Any]) -> None:
        self._cell = new_cell(binding[0])

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"the variable {label(self)} has no truth value; write resolve(x) for its value, "
            "or isinstance(resolve(x), Var) to see whether it is unbound"
        )

    def __repr__(self) -> str:
        return show(self)


class Term:
    """A compound term: `Term("point", 1, y)` is `point(1, Y)`."""

    __slots__ = ("_args", "_settled", "name")
    __match_args__ = ("name", "args")

    def __init__(self, name: str, *args: Any) -> None:
        if not isinstance(name, str):
            raise TypeError(f"the name of a Term is a string, not {show(name)}")
        self.name = name
        self._args: tuple[Any, ...] = args

    @property
    def args(self) -> tuple[Any, ...]:
        """The arguments as they stand now: values for bound variables, and Python lists."""
        if id(getattr(self, "_settled", None)) == id(self._args):  # no binding can change them
            return self._args
        plain = Plain()
        args: tuple[Any, ...] = plain(self._args)
        if id(args) in plain.settled:
            self._settled = args
        return args

    @args.setter
    def args(self, args: tuple[Any, ...]) -> None:
        self._args = args

    def _functor(self) -> object:
        return self.name

    def _rebuild(self, args: Sequence[Any]) -> Term:
        term = Term(self.name) if type(self) is Term else copy.copy(self)
        term._args = tuple(args)
        return term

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
        self._args = (head, tail)

    def _functor(self) -> object:
        return Cons

    def __iter__(self) -> Iterator[Any]:
        items, tail = _unroll(self)
        if isinstance(tail, Var):
            raise InstantiationError(f"the tail of {brief(self)} is unbound")
        if not isinstance(tail, list):
            raise TypeError(f"{brief(self)} is not a list")
        plain: list[Any] = Plain()(items + tail)
        return iter(plain)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __getitem__(self, index: int | slice) -> Any:
        return list(iter(self))[index]

    def __bool__(self) -> bool:
        return True


class Suffix(Cons):
    """The end of a Python list, whose cells are made only as unification reaches them."""

    __slots__ = ("items", "start")

    def __init__(self, items: list[Any], start: int) -> None:
        self.name, self.items, self.start = "[|]", items, start

    def __getattr__(self, name: str) -> Any:
        if name != "_args":
            raise AttributeError(name)
        items, rest = self.items, self.start + 1
        self._args = items[self.start], Suffix(items, rest) if rest < len(items) else []
        return self._args


COMPOUND = (Term, list, tuple)
_NESTED = (list, tuple, Cons)
_CHANGING = (Var, *_NESTED)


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


def is_unbound(term: Any) -> bool:
    term = deref(term)
    warn_if_of_the_solver(term)
    return isinstance(term, Var)


def _arguments(compound: Any) -> Sequence[Any]:
    return compound._args if isinstance(compound, Term) else compound


def _unroll(cell: Any) -> tuple[list[Any], Any]:
    """The heads of a chain of list cells, and what ends it. A cycle ends at its first cell."""
    items: list[Any] = []
    seen = set()
    while isinstance(cell, Cons) and id(cell) not in seen:
        if isinstance(cell, Suffix):
            return items, cell.items[cell.start :]
        seen.add(id(cell))
        items.append(cell._args[0])
        cell = deref(cell._args[1])
    return items, cell


def parts_of(compound: Any) -> tuple[list[Any], bool]:
    """The parts of a compound, and whether they are the items of a proper list."""
    if isinstance(compound, Cons):
        items, tail = _unroll(compound)
        return (items + tail, True) if isinstance(tail, list) else ([*items, tail], False)
    return list(_arguments(compound)), isinstance(compound, list)


class Plain:
    """Gives terms as Python code should see them, with values in place of bound variables and
    Python lists in place of cells. A part with nothing to replace stays the same object.

    It stops at a `Term`, whose `args` do the same when they are read.
    """

    def __init__(self) -> None:
        self.settled: dict[int, Any] = {}  # lists and tuples that no binding can change, by id
        self.met_open_list = False  # in the last term
        self._weight, self._limit = 0, _REMEMBERED

    def __call__(self, term: Any) -> Any:
        self.met_open_list = False
        term = deref(term)
        if not isinstance(term, _NESTED) or id(term) in self.settled:
            return term
        if self._weight > self._limit:
            self.settled, self._weight = {}, 0
        before = self._weight
        term = self._walk(term)
        self._limit = max(self._limit, 4 * (self._weight - before))
        return term

    def _walk(self, term: Any) -> Any:
        copies: dict[int, Any] = {}
        result: list[Any] = []
        stack: list[tuple[Any, Iterator[Any], list[Any]]] = [(None, iter([term]), result)]
        while stack:
            model, rest, done = stack[-1]
            for part in rest:
                part = deref(part)
                if not isinstance(part, _NESTED) or id(part) in self.settled:
                    done.append(part)
                elif id(part) in copies:
                    done.append(copies[id(part)])
                else:
                    copies[id(part)] = part  # until it is done, which leaves a cycle as it is
                    items, proper = parts_of(part)
                    if isinstance(part, Cons) and not proper:
                        self.met_open_list |= isinstance(items[-1], Var)
                        done.append(part)
                    elif len(items) > _LONG and _is_flat(items):
                        done.append(items if isinstance(part, Cons) else self._settle(part))
                        copies[id(part)] = done[-1]
                    else:
                        stack.append((part, iter(items), []))
                        break
            else:
                stack.pop()
                if stack:
                    copies[id(model)] = self._finish(model, done)
                    stack[-1][2].append(copies[id(model)])
        return result[0]

    def _finish(self, model: Any, items: list[Any]) -> Any:
        if isinstance(model, Cons) or not all(map(is_, model, items)):
            return tuple_like(model, items) if isinstance(model, tuple) else items
        if all(id(item) in self.settled for item in items if isinstance(item, _CHANGING)):
            self._settle(model)
        return model

    def _settle(self, compound: Any) -> Any:
        self.settled[id(compound)] = compound
        self._weight += _LONG + len(compound)
        return compound


def _is_flat(items: list[Any]) -> bool:
    return not any(issubclass(kind, _CHANGING) for kind in set(map(type, items)))


def tuple_like(model: tuple[Any, ...], items: list[Any]) -> Any:
    """A named tuple keeps its class."""
    return getattr(model, "_make", tuple)(items)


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
        elif isinstance(term, OF_THE_SOLVER):
            warn_if_of_the_solver(term)
    return found


def _seniority(variable: Var) -> tuple[bool, int]:
    """Of two aliased variables the lesser stays unbound: one with goals, and then the older."""
    state = variable._cell.value
    return (True, variable._born) if state is FREE else (False, state.since)


def _same_constant(left: Any, right: Any) -> bool:
    if isinstance(left, COMPOUND) or isinstance(right, COMPOUND):
        warn_if_of_the_solver(right if isinstance(left, COMPOUND) else left)
        return False
    return same_constant(left, right)


def _line_up(left: Any, right: Any) -> tuple[Sequence[Any], Sequence[Any]] | None:
    """The arguments of two compounds, or None if their functors differ."""
    if isinstance(left, Cons) and isinstance(right, list) and right:
        right = Suffix(right[:], 0)
    elif isinstance(right, Cons) and isinstance(left, list) and left:
        left = Suffix(left[:], 0)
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
