"""Where the goals' time goes, by propagator."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from time import perf_counter
from typing import Any

from engine.inspection.antecedents import one_line
from engine.kernel.errors import EngineError
from engine.search.workspace import Workspace

HEADINGS = "propagator", "wake-ups", "prunings", "conflicts", "replayed", "reason", "seconds"
DOMINANT = 10  # replayed steps for each wake-up
ADVICE = (
    "{}: each wake-up replays {:.0f} steps. Write @propagator(rewind=False) and keep its state in "
    "cells, or end each round with a last call. Its reasons can stay automatic."
)


@dataclass
class ProfileRow:
    """The work of all the goals of one propagator.

    prunings: the bindings that they made.
    reason_length: the mean number of premises in the reasons that the search used.
    seconds: in waking, replaying and explaining them.
    """

    propagator: str
    wakeups: int = 0
    prunings: int = 0
    conflicts: int = 0
    replayed: int = 0
    seconds: float = 0.0
    _reasons: int = 0
    _premises: int = 0

    @property
    def reason_length(self) -> float:
        return self._premises / self._reasons if self._reasons else 0.0


class Profile:
    """A table of what each propagator does, from its making to the end of its `with` block."""

    def __init__(self, work: Workspace) -> None:
        if work.kernel.access.thread:
            raise EngineError("a profile cannot begin in the middle of a search")
        self._work = work
        self._rows: dict[str, ProfileRow] = {}
        self._start = 0.0, 0
        work.scheduler.profile = self

    def __enter__(self) -> Profile:
        return self

    def __exit__(self, *error: object) -> None:
        if self._work.kernel.access.is_elsewhere():
            raise self._work.kernel.access.refusal()
        if self._work.scheduler.profile is self:
            self._work.scheduler.profile = None

    @property
    def rows(self) -> list[ProfileRow]:
        """One for each propagator's name, the slowest first."""
        return sorted(self._rows.values(), key=lambda row: -row.seconds)

    def __iter__(self) -> Iterator[ProfileRow]:
        return iter(self.rows)

    def __getitem__(self, propagator: str) -> ProfileRow:
        return self._rows[propagator]

    def _begin(self) -> None:
        self._start = perf_counter(), self._work.scheduler.replayed

    def _end(self, name: str) -> ProfileRow:
        row = self._rows.get(name) or self._rows.setdefault(name, ProfileRow(name))
        row.seconds += perf_counter() - self._start[0]
        row.replayed += self._work.scheduler.replayed - self._start[1]
        return row

    def _woken(self, name: str, prunings: int, premises: int | None) -> None:
        """A wake-up has ended, in a conflict with so many premises or in none."""
        row = self._end(name)
        row.wakeups += 1
        row.prunings += prunings
        if premises is not None:
            row.conflicts += 1
            row._reasons += 1
            row._premises += premises

    def _explained(self, name: str, premises: int) -> None:
        row = self._end(name)
        row._reasons += 1
        row._premises += premises

    def __repr__(self) -> str:
        if not self._rows:
            return "(no goal has run: search inside `with solver.profile() as profile:`)"
        table: list[Any] = [HEADINGS, *map(cells_of, self.rows)]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = [
            "  ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])])
            for line in table
        ]
        return "\n".join(lines) + "".join(
            "\n\n" + ADVICE.format(one_line(row.propagator), row.replayed / row.wakeups)
            for row in self.rows
            if row.replayed >= DOMINANT * row.wakeups > 0
        )


def cells_of(row: ProfileRow) -> list[str]:
    counts = row.wakeups, row.prunings, row.conflicts, row.replayed
    figures = [*(f"{n:,}" for n in counts), f"{row.reason_length:.1f}", f"{row.seconds:.3f}"]
    return [one_line(row.propagator), *figures]
