"""Rewinding. A frame can be neither copied nor rewound, so a fresh one is fed the task's record.

Each step of the replay reads variables at the horizon that the step first had, and must end in the
same digest: of the bindings that it read and of what it yielded. Its conclusions are ignored.
"""

from __future__ import annotations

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
    "loop, and yield it in each round, or pass it on in a last call"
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


def replay(agenda: Agenda, task: Task, frame: Frame, start: Int, end: Int) -> Any:
    """Take a fresh frame through some steps of the record. Returns its last yield."""
    evidence: Evidence = agenda.evidence
    evidence.recording = False
    evidence.replayed += end - start
    yielded = None
    for i in range(start, end):
        evidence.horizon, evidence.digest = task.steps.items[2 * i], 0
        if i & 7 == 7:
            agenda.registry.kernel.count_steps(1)
        yielded = step(frame, task.given[i])
        if not isinstance(yielded, Yield) or (
            step_digest(evidence, yielded) != task.steps.items[2 * i + 1]
        ):
            what = "it returned" if yielded is frame else f"it came to {yielded!r:.200}"
            how = f"at step {i + 1 - start} {what}, having read or yielded something else before"
            raise task.mistake(DEPARTED.format(how), suspended_at(frame.generator))
        if type(yielded) is Stream and frame.stream is not yielded:
            cursor_for(agenda, task, frame, yielded, False)
    return yielded


def cursor_for(agenda: Agenda, task: Task, frame: Frame, stream: Stream, live: Flag) -> Cursor:
    """A frame's nth new stream has the nth cursor of its stage, whichever frame opened that."""
    cursor: Cursor | None = frame.cursor
    if frame.stream is not stream:
        if frame.stream is not None and frame.cursor is not None and frame.cursors is None:
            frame.cursors = {frame.stream: frame.cursor}
        cursor = None if frame.cursors is None else frame.cursors.get(stream)
        if cursor is None and frame.passed is not None:
            cursor = frame.passed.get(stream)
    if cursor is None:
        if frame.opened < len(task.cursors):
            cursor = task.cursors[frame.opened]
            # A live frame finds a cursor waiting for it only if it is a kept frame that has been
            # started again. It reads that cursor from the beginning.
            if live and cursor.reader is not frame and is_same(cursor.stream, stream):
                cursor.seek(0)
            elif live:
                cursor = None
        if cursor is None and live and frame.opened:
            check_fresh(task, stream)
        frame.opened += 1
    if cursor is None or not cursor.open:
        cursor = agenda.open(task, stream)
    frame.stream, frame.cursor = stream, cursor
    if not task.rewinds:
        cursor.reader = frame
    if frame.cursors is not None:
        frame.cursors[stream] = cursor
    return cursor


def check_fresh(task: Task, stream: Stream) -> None:
    """A goal has made another stream. It should not be a copy of one that it read just once."""
    earlier: Cursor
    for earlier in task.cursors[-RECENT:]:
        once: Flag = earlier.taken == (len(stream.members) if stream.merges else 1)
        if once and len(stream.members) > 1 and is_same(earlier.stream, stream):
            caution(task.name(), task.place(), AFRESH.format(stream))


def is_same(one: Stream, other: Stream) -> Flag:
    if one.digest != other.digest or len(one.members) != len(other.members):
        return False
    return all(a is b for a, b in zip(one.members, other.members, strict=True))
