"""Trailed cells: state that a backjump restores."""

from __future__ import annotations

from typing import Any

import cython

from engine.goals.context import running
from engine.kernel.history import Reversible
from engine.variables.evidence import Evidence

if not cython.compiled:
    from engine.kernel.memory import Int, Long

SEVERAL = "several goals"


class Cell(Reversible):
    """Holds one `value`. A backjump undoes the writes made above its level.

    A `rewind=False` propagator keeps its undoable state in cells. Only writing `value` is undone,
    not changing an object that the cell holds. Reading it adds to an automatic reason all that lay
    behind the write. A cell serves one engine.
    """

    def __init__(self, value: Any = None) -> None:
        self._content = value
        self.past: list[Any] | None = None  # for each write: the old value, the history's size
        self.behind: Int = 0  # a chain: what the goal that wrote the value had seen in that round
        self.era: Long = 0  # of that chain
        self.undoer: Evidence | None = None  # of the engine whose history has those writes
        self.evidence: Evidence | None = goals_evidence()  # of the engine whose goals use it
        self.writer: Any = None  # the one goal that has made or written it, or SEVERAL
        if self.evidence is not None and self.evidence.task is not None:
            self.writer = self.evidence.task.goal
            if self.evidence.seen and self.evidence.recording and not self.evidence.rewinding:
                self._write(self.evidence, value)  # the value may rest on what it has seen

    @property
    def value(self) -> Any:
        evidence: Evidence | None = self.evidence
        if evidence is None:
            return self._content
        if evidence.task is None or not evidence.access.is_inside():
            refuse_foreign(evidence)
            return self._content
        refuse_rewinding(evidence)
        if evidence.sandbox is not None:
            return evidence.sandbox.content(self, self.writer, self._initial(evidence))
        if self.behind and evidence.recording and self.era == evidence.era and not evidence.steady:
            evidence.seen = evidence.join(self.behind, evidence.seen)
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
            self.evidence = goals_evidence()
        if self.evidence is None:
            self._content = value
        else:
            refuse_foreign(self.evidence)
            self._write(self.evidence, value)

    def _write(self, evidence: Evidence, value: Any) -> None:
        if evidence is not self.evidence and self.evidence is not None:
            raise ValueError(f"{self!r:.80} belongs to another engine")
        if evidence.access.is_elsewhere():
            raise evidence.access.refusal()
        if self.past and evidence is not self.undoer:
            raise ValueError(f"{self!r:.80} has writes that another engine is still to undo")
        if evidence.task is not None:
            refuse_rewinding(evidence)
            if evidence.sandbox is not None:
                evidence.sandbox.cells[self] = value
                return
            task = evidence.task
            if self.writer is None:
                evidence.borrowed.setdefault(task.goal, []).append((self, self._content))
                self.writer = task.goal
            elif self.writer is not task.goal:
                self.writer = SEVERAL
            if evidence.trail.level == 0:
                evidence.originals.setdefault(self, self._content)
        if evidence.trail.level:
            if self.past is None:
                self.past = []
            self.undoer = evidence
            self.past.append(self._content)
            self.past.append(evidence.history.notes.size)
            evidence.history.remember(self, self.behind if self.era == evidence.era else 0)
        self._content, self.behind, self.era = value, evidence.seen, evidence.era

    def _initial(self, evidence: Evidence) -> Any:
        """What it held before any goal wrote it."""
        return evidence.originals.get(self, self.past[0] if self.past else self._content)

    def revert(self, note: Int) -> None:
        if self.past:
            self.past.pop()
            self._content, self.behind = self.past.pop(), note

    def __repr__(self) -> str:
        return f"Cell({self._content!r})"


def goals_evidence() -> Evidence | None:
    """Of the engine that is running a goal in this thread, if one is."""
    evidence: Evidence | None = running.evidence
    return None if evidence is None or evidence.task is None else evidence


def refuse_rewinding(evidence: Evidence) -> None:
    if evidence.rewinding:
        raise evidence.task.mistake(
            "it uses a Cell, which a replay cannot follow; keep the state in ordinary locals, "
            "or write @propagator(rewind=False)"
        )


def refuse_foreign(owner: Evidence) -> None:
    current: Evidence | None = running.evidence
    if current is not None and current is not owner and current.task is not None:
        raise current.task.mistake(
            "it uses a Cell of another engine, whose backjumps are not its own; make the cell "
            "inside the propagator, or one for each engine"
        )


def attach(cell: Cell, evidence: Evidence) -> None:
    cell.evidence = evidence


def return_cells(evidence: Evidence, goal: Any) -> None:
    """A goal starts afresh, so the cells that it was given, and alone writes, do too."""
    cell: Cell
    for cell, value in evidence.borrowed.get(goal, ()):
        if cell.writer is goal:
            cell._write(evidence, value)


def restore_cells(evidence: Evidence) -> None:
    """Put cells back as they were before any goal ran, since the goals are about to start again."""
    for changed in reversed(evidence.history.forget()):
        if isinstance(changed, Cell):
            cell: Cell = changed
            cell.revert(0)
    while evidence.originals:
        cell, value = evidence.originals.popitem()
        cell._content = value
