"""Trailed cells: state that a backjump restores."""

from __future__ import annotations

from typing import Any

import cython

from engine.kernel.history import Reversible
from engine.propagators.context import running
from engine.propagators.evidence import Evidence

if not cython.compiled:
    from engine.kernel.memory import Int


class Cell(Reversible):
    """Holds one `value`. A backjump undoes the writes made above its level.

    A `rewind=False` propagator keeps its undoable state in cells. Only writing `value` is undone,
    not changing an object that the cell holds.
    """

    def __init__(self, value: Any = None) -> None:
        self._content = value
        self.past: list[Any] | None = None  # for each write: the old value, the history's size
        self.evidence: Evidence | None = running.get()

    @property
    def value(self) -> Any:
        evidence: Evidence | None = self.evidence
        if evidence is None or evidence.task is None:
            return self._content
        refuse_rewinding(evidence)
        value = self._content
        if self.past and evidence.horizon <= evidence.trail.size:  # in a lazy reason
            i: Int = len(self.past)
            while i and self.past[i - 1] >= evidence.moment:
                i -= 2
                value = self.past[i]
        return value

    @value.setter
    def value(self, value: Any) -> None:
        if self.evidence is None:
            self.evidence = running.get()
        if self.evidence is None:
            self._content = value
        else:
            self._write(self.evidence, value)

    def _write(self, evidence: Evidence, value: Any) -> None:
        if evidence.task is not None:
            refuse_rewinding(evidence)
            if evidence.sandbox is not None:
                evidence.sandbox.overwritten(self, self._content)
                self._content = value
                return
            if evidence.trail.level == 0:
                evidence.originals.setdefault(self, self._content)
        if evidence.trail.level:
            if self.past is None:
                self.past = []
            self.past += (self._content, len(evidence.history.changed))
            evidence.history.remember(self, 0)
        self._content = value

    def revert(self, note: Int) -> None:
        if self.past:
            self.past.pop()
            self._content = self.past.pop()

    def __repr__(self) -> str:
        return f"Cell({self._content!r})"


def refuse_rewinding(evidence: Evidence) -> None:
    if evidence.rewinding:
        raise evidence.task.mistake(
            "it uses a Cell, which a replay cannot follow; keep the state in ordinary locals, "
            "or write @propagator(rewind=False)"
        )


def attach(cell: Cell, evidence: Evidence) -> None:
    cell.evidence = evidence


def restore_cells(evidence: Evidence) -> None:
    """Put cells back as they were before any goal ran, since the goals are about to start again."""
    for changed in reversed(evidence.history.forget()):
        if isinstance(changed, Cell):
            cell: Cell = changed
            cell.revert(0)
    while evidence.originals:
        cell, value = evidence.originals.popitem()
        cell._content = value
