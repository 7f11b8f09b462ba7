"""Tabling: a deterministic goal, woken in the same state by the same thing, does the same again.

A round is what a goal does from one wait to the next. If it reads no value, and only implies or
fails, then it depends on nothing but the state and the wake-up. Such a round is kept, and is next
time played from the table, with no replay and none of the user's code. The search is the same.

A state has no name but its node, which a backjump restores with the wait. So a round is kept for
as long as the state that it starts from can come back.
"""

from __future__ import annotations

from typing import Any

import cython

from engine.goals.conclusions import Imply
from engine.goals.conditions import Bound, Condition
from engine.goals.runtime.tasks import Cursor, Node, Task
from engine.kernel.containers import Stack
from engine.variables.evidence import Evidence
from engine.variables.literals import Variable

if not cython.compiled:
    from engine.kernel.memory import Flag, Int, Long

WARM_UP = 1000  # replayed steps, before which a table would not pay
ALLOWANCE = 2000  # steps that a task may keep, and one more for each round that is played
CAPACITY = 500000  # steps that all the tasks of an engine may keep


class Table:
    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence
        self.warm_up: Long = WARM_UP
        self.room: Long = CAPACITY
        self.origin: Node | None = None  # of the round that is being noted
        self.key: Any = None
        self.wait: Any = None  # that the round began with
        self.start: Int = 0  # in the task's record
        self.noted = Stack()  # its conclusions' literals,
        self.models: list[Any] = []  # and their models

    def look_up(self, task: Task, allowed: Flag) -> Node | None:
        """The round that a task is about to have, if it is known. Otherwise, it will be noted."""
        self.origin = None
        if not allowed or self.evidence.replayed < self.warm_up:
            return None
        if type(task.wait) is Cursor:
            cursor: Cursor = task.wait
            self.key = cursor.arrivals.items[cursor.taken]
        elif isinstance(task.wait, Bound):
            condition: Bound = task.wait
            first: Variable = condition.first()  # type: ignore[assignment]
            self.key = first._key
        else:
            return None
        node: Node | None = task.node
        if node is not None and node.rounds is not None:
            known: Node | None = node.rounds.get(self.key)
            if known is not None:
                task.tabled -= 1
                return known
        if task.tabled < ALLOWANCE and self.room > 0:
            if node is None:
                node = task.node = Node()
            self.origin, self.wait, self.start = node, task.wait, task.length
            self.noted.size = 0
            self.models.clear()
        return None

    def note(self, task: Task, request: Any) -> None:
        """The round that is being noted has yielded a conclusion."""
        if type(request) is not Imply or callable(request.because):
            self.origin = None
            return
        conclusion: Imply = request
        if conclusion.because is None and self.evidence.trail.values[conclusion.concluded] > 0:
            level: Int = self.evidence.trail.levels[conclusion.concluded >> 1]
            if level == 0:
                return  # it will never have anything to do
        model: Imply | None = task.model
        if model is None or not (
            model.because is None
            and conclusion.because is None
            and model.code is conclusion.code
            and model.instruction == conclusion.instruction
        ):
            model = task.model = conclusion.twin()
            model.task, model.tabled = task, True
            if model.because is not None:
                model.because = tuple(model.because)
        self.noted.push(conclusion.concluded)
        self.models.append(model)

    def finish(self, task: Task) -> None:
        """The round that is being noted has come to its wait, or has returned."""
        origin: Node | None = self.origin
        self.origin = None
        if origin is None or self.evidence.has_read:
            return
        if type(task.wait) is Cursor and task.wait is not self.wait:
            return  # which cursor another stream has depends on the frame
        if isinstance(task.wait, Condition) and task.wait.final:
            return
        node: Node = Node()
        node.wait, node.concluded = task.wait, self.noted.size
        if self.models:
            alike: Flag = self.models[0] is self.models[len(self.models) - 1]
            node.models = (self.models[0],) if alike else tuple(self.models)
        for i in range(self.noted.size):
            node.words.push(self.noted.items[i])
        for i in range(self.start, self.start if task.wait is None else task.length):
            node.words.push(task.steps.items[2 * i + 1])
        if origin.rounds is None:
            origin.rounds = {}
        origin.rounds[self.key] = task.node = node
        size: Int = 1 + node.words.size
        task.tabled += size
        self.room -= size
