"""The names under which constraints were posted, for traces, `why` and `clash`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias

from engine.goals.goal import Goal

Part: TypeAlias = Goal | int  # a goal, or the offset of a written clause


class Names:
    def __init__(self) -> None:
        self.parts: dict[str, list[Part]] = {}
        self.in_force: str | None = None  # of the constraint that is being compiled

    def file(self, name: str | None, part: Part) -> None:
        """Record a part under its own name, or else under the name in force."""
        name = self.in_force if name is None else name
        if name is not None:
            self.parts.setdefault(name, []).append(part)

    @contextmanager
    def under(self, name: str | None) -> Iterator[None]:
        """Put a name, or no name, in force for a while."""
        outer, self.in_force = self.in_force, name
        try:
            yield
        finally:
            self.in_force = outer


def check_name(name: object) -> None:
    if name is not None and not isinstance(name, str):
        raise TypeError(f"a name must be a string, not {name!r:.80}")
