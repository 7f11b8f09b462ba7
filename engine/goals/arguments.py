"""Keeping a goal's inputs the same for every replay.

A goal is started many times, and must be given the same arguments each time. So lists, sets, dicts
and iterators are copied once, when the goal is made, into read-only forms that cost nothing to give
again. Only inside `call` may they be changed, and that change reaches the caller's object too.
"""

from __future__ import annotations

import copy
import io
import operator
from collections.abc import Iterator, MutableMapping, MutableSequence, MutableSet
from itertools import islice
from typing import Any
from weakref import WeakValueDictionary

from engine.goals.containers import Trailed
from engine.goals.context import running
from engine.variables.integers import IntVar
from engine.variables.literals import Literal
from engine.variables.views import View

MAX_ITERATOR = 10_000_000
SHARED_FROM = 64  # goals of one propagator share their copy of a container this long
PLAIN = frozenset({Literal, IntVar, View, int, str, float, bool, type(None), range, frozenset})
YIELDED = ("engine.goals.conditions", "engine.goals.conclusions")  # they import this
# Named, because Cython takes a Ctrl-C among types that are written out for a match.
MUTABLE = (MutableSequence, MutableSet, MutableMapping)


# A Python subclass of a built-in container looks `[]` and `in` up by name at each use. It does not
# if a compiled class in between defines them.
LIST_ITEM, DICT_ITEM, DICT_HAS = list.__getitem__, dict.__getitem__, dict.__contains__


class QuickList(list):  # type: ignore[type-arg]
    __slots__ = ()

    def __getitem__(self, index: Any) -> Any:
        return LIST_ITEM(self, index)


class QuickDict(dict):  # type: ignore[type-arg]
    __slots__ = ()

    def __getitem__(self, key: Any) -> Any:
        return DICT_ITEM(self, key)

    def __contains__(self, key: Any) -> bool:
        return DICT_HAS(self, key)


def read_only(base: type, parent: type, changers: str) -> Any:
    def guard(name: str) -> Any:
        def change(self: Any, *args: Any, **kwargs: Any) -> Any:
            evidence = running.evidence
            if evidence is None or evidence.task is None:
                raise TypeError(f"a goal's {base.__name__} cannot be changed")
            if not evidence.calling:
                raise evidence.task.mistake(
                    f"it changes a {base.__name__} that is its argument, which a replay would then "
                    f"see changed; work on a copy, {base.__name__}(...), or for a side effect "
                    "yield call(...)"
                )
            args = tuple(list(a) if isinstance(a, Iterator) else a for a in args)
            getattr(self.original, name)(*args, **kwargs)
            result = getattr(base, name)(self, *args, **kwargs)
            self.length, self.stream = len(self), None
            return result

        return change

    slots = ("original", "length", "vetted", "stream") + (() if base is set else ("__weakref__",))
    methods = {name: guard(name) for name in changers.split()}
    methods["__reduce_ex__"] = lambda self, protocol: (base, (base(self),))  # copies are ordinary
    return type(base.__name__, (parent,), methods | {"__slots__": slots})


FROZEN: dict[type, Any] = {
    list: read_only(
        list,
        QuickList,
        "append extend insert pop remove clear sort reverse "
        "__setitem__ __delitem__ __iadd__ __imul__",
    ),
    dict: read_only(
        dict, QuickDict, "pop popitem clear update setdefault __setitem__ __delitem__ __ior__"
    ),
    set: read_only(
        set,
        set,
        "add discard remove pop clear update difference_update intersection_update "
        "symmetric_difference_update __ior__ __iand__ __isub__ __ixor__",
    ),
}
FROZEN_LIST = FROZEN[list]
FROZEN_TYPES = frozenset(FROZEN.values())


class Copied:
    """A container with no read-only form, such as a deque. Each start gets a copy of its own."""

    def __init__(self, container: Any) -> None:
        self.container = copied(container)

    def __repr__(self) -> str:
        return repr(self.container)


class Snapshots:
    """Takes the arguments of one propagator's goals."""

    def __init__(self) -> None:
        self.shared: WeakValueDictionary[int, Any] = WeakValueDictionary()

    def take(self, args: Any, kwargs: Any) -> tuple[Any, Any, bool]:
        """The arguments to keep, and whether they need `thaw` at each start."""
        late: list[Copied] = []
        args = tuple(self.freeze_all(args, late))
        if kwargs:
            kwargs = {name: self.freeze(value, late) for name, value in kwargs.items()}
        return args, kwargs, bool(late)

    def freeze(self, value: Any, late: list[Copied]) -> Any:
        kind = type(value)
        if kind in PLAIN or kind in FROZEN_TYPES:
            return value
        if isinstance(value, tuple):
            items = self.freeze_all(value, late)
            if items is value or all(map(operator.is_, items, value)):
                return value
            return getattr(kind, "_make", tuple)(items)
        if kind in FROZEN and len(value) >= SHARED_FROM:
            earlier = self.shared.get(id(value))
            if isinstance(earlier, kind) and same(earlier, value):
                return earlier
        if kind not in FROZEN and is_iterator(value):
            value, kind = drained(value), list
        if kind is dict:
            frozen = FROZEN[dict](zip(value, self.freeze_all(value.values(), late), strict=True))
        elif kind in FROZEN:
            frozen = FROZEN[kind](self.freeze_all(value, late))
        elif isinstance(value, type({}.keys()) | type({}.values()) | type({}.items())):
            return self.freeze(list(value), late)
        elif is_mutable(value):
            late.append(Copied(value))
            return late[-1]
        else:
            return value
        frozen.original, frozen.length, frozen.vetted = value, len(frozen), None
        frozen.stream = None  # the latest that was made of it
        if len(value) >= SHARED_FROM:
            self.shared[id(value)] = frozen
        return frozen

    def freeze_all(self, items: Any, late: list[Copied]) -> Any:
        for item in items:
            if type(item) is not Literal and type(item) not in PLAIN:
                return [self.freeze(item, late) for item in items]
        return items


def same(earlier: Any, value: Any) -> bool:
    try:  # items are compared by identity first, so it is quick when they are the same
        return earlier == value and (type(value) is not dict or list(earlier) == list(value))
    except (TypeError, ValueError):  # items whose == has no truth value
        return False


def is_iterator(value: Any) -> bool:
    return isinstance(value, Iterator) and not isinstance(value, io.IOBase)


def is_mutable(value: Any) -> bool:
    if isinstance(value, Trailed):
        return False
    return isinstance(value, MUTABLE) or (
        hasattr(type(value), "__array__") and hasattr(type(value), "__setitem__")
    )


def drained(iterator: Iterator[Any]) -> list[Any]:
    items = list(islice(iterator, MAX_ITERATOR + 1))
    if len(items) > MAX_ITERATOR:
        raise ValueError(f"{iterator!r} has over {MAX_ITERATOR:,} items; a replay needs them all")
    name = getattr(iterator, "__name__", "<genexpr>")
    if name != "<genexpr>" and any(type(item).__module__ in YIELDED for item in items):
        raise TypeError(
            f"{name}(...) would run before its waits were over; put @propagator on it, or pass "
            "the function and call it inside the goal"
        )
    return items


def thaw(value: Any) -> Any:
    if isinstance(value, Copied):
        return copied(value.container)
    return rebuilt(value, thaw)


def copied(value: Any) -> Any:
    """A copy that shares no container with the original. An iterator becomes a list."""
    if type(value) in PLAIN:
        return value
    if is_iterator(value):
        value = drained(value)
    if isinstance(value, list | tuple | dict):
        return rebuilt(value, copied)
    return copy.copy(value) if is_mutable(value) else value


def rebuilt(value: Any, convert: Any) -> Any:
    """A list, tuple or dict with each item converted. Anything else is left alone."""
    if isinstance(value, tuple):
        return getattr(type(value), "_make", tuple)([convert(item) for item in value])
    if isinstance(value, list | dict):
        result = copy.copy(value)
        for key in result.keys() if isinstance(result, dict) else range(len(result)):
            result[key] = convert(result[key])
        return result
    return value
