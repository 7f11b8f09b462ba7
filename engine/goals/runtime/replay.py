"""Rewinding. A frame can be neither copied nor rewound, so a fresh one is fed the task's record.

Each step of the replay reads variables at the horizon that the step first had, and must end in the
same digest: of the bindings that it read and of what it yielded. Its conclusions are ignored.
"""

from __future__ import annotations

from itertools import islice
from typing import Any

import cython

from engine.goals.arguments import copied
from engine.goals.conditions import Stream, Yield
from engine.goals.mistakes.errors import caution, suspended_at
from engine.goals.runtime.agenda import Agenda
from engine.goals.runtime.tasks import Cursor, Frame, Task
from engine.variables.evidence import Evidence

if not cython.compiled:
    from engine.kernel.memory import Flag, Int
    from engine.variables.cpython import resume

RECENT = 8  # streams
AFRESH = (
    "it makes {!r} afresh, which gives the same first member again; make one stream before the "
    "loop, and yield that in each round"
)
DEPARTED = (
    "its replay after a backjump departed from the first run: {}. A propagator must be "
    "deterministic: put randomness, clocks and side effects in `yield call(...)`, and keep its "
    "state in its own locals"
)


class Outcome:
    """What a `call` gave, as the record keeps it: safe from a goal that changes the result."""

    def __init__(self, value: Any, error: Exception | None) -> None:
        self.value = copied(value)
        self.error = error


def step(frame: Frame, given: Any) -> Any:
    """Resume a frame. Returns what it yields, or the frame itself if it returns."""
    if type(given) is not Outcome:
        return resume(frame.generator, given, frame)
    if given.error is None:
        return resume(frame.generator, copied(given.value), frame)
    try:
        return frame.generator.throw(given.error)
    except StopIteration as stop:
        frame.result = stop.value
        return frame


def step_digest(evidence: Evidence, yielded: Yield) -> Int:
    return (evidence.digest * 1000003 + yielded.digest) & 0x7FFFFFFF


def replay(agenda: Agenda, task: Task, frame: Frame, steps: Int) -> Any:
    """Take a fresh frame through the first steps of the record. Returns its last yield."""
    evidence: Evidence = agenda.evidence
    evidence.recording = False
    evidence.replayed += steps
    yielded = None
    for i in range(steps):
        evidence.horizon, evidence.digest = task.steps.items[2 * i], 0
        if i & 7 == 7:
            agenda.registry.kernel.count_steps(1)
        yielded = step(frame, task.given[i])
        if not isinstance(yielded, Yield) or (
            step_digest(evidence, yielded) != task.steps.items[2 * i + 1]
        ):
            what = "it returned" if yielded is frame else f"it came to {yielded!r:.200}"
            how = f"at step {i + 1} {what}, having read or yielded something else before"
            raise task.mistake(DEPARTED.format(how), suspended_at(frame.generator))
        if type(yielded) is Stream and frame.stream is not yielded:
            cursor_for(agenda, task, frame, yielded, False)
    return yielded


def cursor_for(agenda: Agenda, task: Task, frame: Frame, stream: Stream, live: Flag) -> Cursor:
    """A frame's nth stream is the task's nth cursor, whichever frame opened that."""
    cursor: Cursor | None = frame.cursor
    count: Int = frame.stream is not None
    if frame.stream is not stream:
        if frame.stream is not None and frame.cursor is not None and frame.cursors is None:
            frame.cursors = {frame.stream: frame.cursor}
        cursor = None
        if frame.cursors is not None:
            cursor, count = frame.cursors.get(stream), len(frame.cursors)
    if cursor is None and count < len(task.cursors):
        cursor = task.cursors[count]
        # A live frame finds a cursor waiting for it only if it is a kept frame that has been
        # started again. It reads that cursor from the beginning.
        if live and cursor.reader is not frame and is_same(cursor.stream, stream):
            cursor.seek(0)
        elif live:
            cursor = None
    if cursor is None and live and frame.cursors is not None:
        check_fresh(task, frame, stream)
    if cursor is None or not cursor.open:
        cursor = agenda.open(task, stream)
    frame.stream, frame.cursor = stream, cursor
    if not task.rewinds:
        cursor.reader = frame
    if frame.cursors is not None:
        frame.cursors[stream] = cursor
    return cursor


def check_fresh(task: Task, frame: Frame, stream: Stream) -> None:
    """A frame has made another stream. It should not be a copy of one that it read just once."""
    earlier: Cursor
    for earlier in islice(reversed(frame.cursors.values()), RECENT):  # type: ignore[union-attr]
        if earlier.taken == 1 and len(stream.members) > 1 and is_same(earlier.stream, stream):
            caution(task.name(), task.place(), AFRESH.format(stream))


def is_same(one: Stream, other: Stream) -> Flag:
    if one.digest != other.digest or len(one.members) != len(other.members):
        return False
    return all(a is b for a, b in zip(one.members, other.members, strict=True))
