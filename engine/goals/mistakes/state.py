"""A picture of what some names reach, to tell later whether any of it has changed."""

from __future__ import annotations

import inspect
import itertools
import operator
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Mapping
from types import FunctionType, MethodType, ModuleType
from typing import Any

from engine.kernel.errors import is_ours

MOST_OBJECTS = 1000  # the nearest are kept
PLAIN = (int, float, complex, str, bytes, range, type(None))


def picture(names: Mapping[str, Any], most: int = MOST_OBJECTS) -> dict[str, Any]:
    """A summary of each object, under the expression that reaches it."""
    found: dict[str, Any] = {}
    pending, opened = deque(names.items()), set()
    while pending:
        path, value = pending.popleft()
        found[path] = summary(value)
        if not isinstance(value, PLAIN) and id(value) not in opened:
            opened.add(id(value))
            room = max(0, most - len(found) - len(pending))
            pending += [(path + step, part) for step, part in itertools.islice(parts(value), room)]
    return found


def first_change(before: dict[str, Any], after: dict[str, Any]) -> str | None:
    """The expression for something that differs between two pictures."""
    return next((path for path, was in before.items() if after.get(path, was) != was), None)


def summary(value: Any) -> Any:
    if isinstance(value, PLAIN):
        return value if value == value else "nan"
    if isinstance(value, itertools.count | bytearray):
        return repr(value)
    if isinstance(value, Iterator):
        return operator.length_hint(value)
    if isinstance(value, set | frozenset):
        return hash(frozenset(value))
    if isinstance(value, list | tuple | deque | dict):
        return len(value)
    if callable(getattr(type(value), "tobytes", None)):  # an array
        return hash(value.tobytes())
    return id(value)


def parts(value: Any) -> Iterable[tuple[str, Any]]:
    """What an object holds, each with the text that follows its name to reach it."""
    if isinstance(value, dict):
        keys = (repr(key) if isinstance(key, PLAIN) else f"key {i}" for i, key in enumerate(value))
        return ((f"[{key}]", part) for key, part in zip(keys, value.values(), strict=False))
    if isinstance(value, list | tuple | deque):
        return ((f"[{i}]", part) for i, part in enumerate(value))
    if isinstance(value, MethodType):
        return [(".__self__", value.__self__)]
    kind = value if isinstance(value, type) else type(value)
    if isinstance(value, ModuleType | Collection) or any(
        is_ours(b.__module__) for b in kind.__mro__
    ):
        return ()
    # What an object's class holds reads as its own, and so does what it keeps in slots.
    held = {
        name: getattr(value, name, None) if inspect.ismemberdescriptor(part) else part
        for base in kind.__mro__[::-1]
        for name, part in vars(base).items()
        if not name.startswith("__") and not isinstance(part, FunctionType | property)
    } | dict(getattr(value, "__dict__", {}))
    return ((f".{name}", part) for name, part in held.items() if not name.startswith("__"))
