"""Running goals: the kernel's extension for everything that is not a clause.

A woken goal runs until it waits for something that has not come about. Its conclusions take effect
as it yields them, and nothing else changes meanwhile. Then the clauses have their turn.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import cython

from engine.kernel.containers import Stack
from engine.kernel.hooks import Extension
from engine.propagators.agenda import Agenda
from engine.propagators.cells import restore_cells
from engine.propagators.conclusions import Call, Conclusion, Imply, Lemma, Spawn
from engine.propagators.conditions import ANY_CHANGE, BOUND, Condition, Stream, Yield
from engine.propagators.context import running
from engine.propagators.evidence import Evidence
from engine.propagators.goals import Goal
from engine.propagators.reasons import Reasons, place_of
from engine.propagators.replay import Outcome
from engine.propagators.tasks import Channel, Frame, Task
from engine.propagators.variables import Literal, Registry, Variable

if not cython.compiled:
    from engine.kernel.layout import FIXPOINT, HALTED
    from engine.kernel.memory import Flag, Int, Long
    from engine.propagators.replay import channel_for, replay, step, step_digest

POLL_STEPS = 16  # a user's step may be slow, so the clock is read this often
PATIENCE = 100000  # steps in one run: past this, a goal is taken to be going round in circles


class Overrun(BaseException):
    """The search had to stop in the middle of a goal, so the engine must be rebuilt."""


class Scheduler(Extension):
    def __init__(self, registry: Registry) -> None:
        self.registry = registry
        self.kernel = registry.kernel
        self.evidence = registry.evidence
        self.goals: list[Goal] = []  # as posted
        self.integers: list[Variable] = []  # not bound just because all their literals are
        self.lemmas: dict[frozenset[int], int] = {}  # with their offsets among the written clauses
        self.checker: Callable[[Imply], None] | None = None
        self.wakeups: Long = 0
        self.replayed: Long = 0
        self.steps: Long = 0
        self.last_digest: Long = 0
        self.next_poll: Long = 0
        self.reset()

    def reset(self) -> None:
        restore_cells(self.evidence)
        self.evidence.clear()
        self.agenda = Agenda(self.registry)
        self.reasons = Reasons(self.agenda)
        self.kept: list[Task] = []  # the tasks with one frame that ran above level 0, in order
        self.kept_levels = Stack()
        self.paused: Task | None = None  # its wait is over, but the clauses go first
        for integer in self.integers:
            integer._reset()  # type: ignore[attr-defined]
        for goal in self.goals:
            self.start(goal, 0, None)

    def post(self, goal: Goal) -> None:
        """Only at level 0."""
        self.goals.append(goal)
        self.start(goal, 0, None)

    def retract(self, goal: Goal) -> None:
        """Drop a goal, and all lemmas, which the other goals will give again. Then rebuild."""
        self.goals.remove(goal)
        while self.lemmas:
            self.registry.problem.erase(self.lemmas.popitem()[1])

    def start(self, goal: Any, inherited: Int, parent: Task | None) -> None:
        task = Task(goal, len(self.agenda.tasks), inherited, parent)
        self.agenda.tasks.append(task)
        self.agenda.enqueue(task)

    def scan(self) -> None:
        self.agenda.scan()

    def explain(self, literal: Int, clause: Stack) -> None:
        conclusion: Imply = self.reasons.origins[literal >> 1]  # type: ignore[assignment]
        self.evidence.negate_into(self.reasons.chain_of(conclusion), clause)

    def branch(self) -> Int:
        integer: Variable
        for integer in self.integers:
            if integer._bound_at() < 0:
                return integer._choice()
        return 0

    def backjumped(self) -> None:
        self.agenda.backjumped()
        self.paused = self.reasons.culprit = None
        level: Int = self.kernel.trail.level
        while self.kept_levels.size and self.kept_levels.items[self.kept_levels.size - 1] > level:
            self.kept_levels.size -= 1
            task: Task = self.kept.pop()
            if task.started_at > level:
                task.frame = None
            # Its frame was not rewound with its wait, so it may have to begin that wait again.
            if task.index >= 0 and (task.frame is None or task.wait is not task.wanted):
                task.due = True
                self.agenda.enqueue(task)

    def propagate(self) -> Int:
        agenda: Agenda = self.agenda
        agenda.scan()
        token = None
        try:
            while agenda.trail.head == agenda.trail.size:
                if self.steps >= self.next_poll:
                    self.next_poll = self.steps + POLL_STEPS
                    if self.kernel.poll():
                        return HALTED
                task: Task | None = self.paused if self.paused is not None else agenda.next_task()
                self.paused = None
                if task is None:
                    if self.is_complete() and agenda.announce_complete():
                        continue
                    break
                if task.due or agenda.is_over(task):
                    if token is None:
                        token = running.set(self.evidence)
                    conflict: Int = self.wake(task)
                    if conflict:
                        return conflict
            return FIXPOINT
        finally:
            if token is not None:
                running.reset(token)

    def is_complete(self) -> Flag:
        if self.kernel.trail.size < self.kernel.trail.variables:
            return False
        integer: Variable
        for integer in self.integers:
            if integer._bound_at() < 0:
                return False
        return True

    def wake(self, task: Task) -> Int:
        evidence: Evidence = self.evidence
        self.wakeups += 1
        self.agenda.mark_level()
        task.save(evidence.history)
        if not task.rewinds and evidence.trail.level:
            self.kept.append(task)
            self.kept_levels.push(evidence.trail.level)
        if self.kernel.observer is not None:
            self.kernel.observer("waking", task)
        self.reasons.stated = None if self.checker is None else []
        try:
            conflict: Int = self.run(task)
        finally:
            evidence.leave()
        if self.checker is not None and self.reasons.stated:
            for conclusion in self.reasons.stated:
                self.checker(conclusion)
        return conflict

    def run(self, task: Task) -> Int:
        evidence: Evidence = self.evidence
        if task.stale:
            task.frame, task.stale = None, False  # its `finally` blocks run now, as no goal
        evidence.task, evidence.rewinding = task, task.rewinds
        due, task.due = task.due, False
        given = None
        frame: Frame | None = task.frame
        if frame is None:
            frame = task.frame = Frame(task.goal)
            task.started_at = evidence.trail.level
            if task.given:
                self.replayed += len(task.given)
                horizon: Int = evidence.horizon
                replay(self.agenda, task, frame, len(task.given))
                evidence.horizon = horizon
        elif due:  # a kept frame, after a backjump
            if not self.begin_wait(task, frame, task.wanted):
                return FIXPOINT
            due = False
        evidence.recording, evidence.seen = True, task.seen
        if not due:
            given = self.end_wait(task)

        conflict: Int = FIXPOINT
        count: Long = 0
        repeats: Int = 0  # of waits that were over at once, with nothing new between
        while True:
            count += 1
            self.steps += 1
            evidence.digest = 0
            yielded = step(frame, given)
            if yielded is frame:
                self.check_yielded(task)
                task.frame = task.wait = None
                task.ticket = 0
                break
            if not isinstance(yielded, Yield):
                raise task.mistake(wrong_yield(yielded))
            request: Yield = yielded
            if request.registry is not None and request.registry is not self.registry:
                raise task.mistake(f"{request!r} has a variable of another engine")
            if task.rewinds:
                task.given.append(given)
                task.steps.push(evidence.trail.size)
                task.steps.push(step_digest(evidence, request))
            if count > 4 * POLL_STEPS and count % POLL_STEPS == 0 and self.kernel.poll():
                raise Overrun
            if isinstance(request, Conclusion):
                self.note_yielded(request)
                given = None
                if type(request) is Call:
                    given = self.perform(request)
                elif conflict:  # a kept frame runs on to its next wait, and concludes nothing
                    repeats += 1
                    if repeats > PATIENCE:
                        task.frame = None
                        break
                else:
                    conflict = self.conclude(task, request)
                    if conflict and task.rewinds:
                        break
                continue
            self.check_yielded(task)
            same: Flag = task.wait is not None and request.digest == self.last_digest
            self.last_digest = request.digest
            if not self.begin_wait(task, frame, request) or conflict:
                break
            if evidence.trail.head < evidence.trail.size:
                self.paused = task
                break
            given = self.end_wait(task)
            if frame.stream is request and frame.channel is not None and frame.channel.taken > 1:
                same = False
            repeats = repeats + 1 if same else 0
            if repeats > PATIENCE:
                raise task.mistake(
                    f"it keeps waiting for {request!r}, which has come about already; to take "
                    "members one by one, make one stream before the loop and yield it again"
                )
        task.seen = evidence.seen
        return conflict

    def begin_wait(self, task: Task, frame: Frame, wait: Any) -> Flag:
        """Returns whether the wait is over already."""
        if type(wait) is Channel:
            channel: Channel = wait
            wait = frame.stream if frame.channel is channel else channel.stream
        if type(wait) is Stream:
            self.agenda.scan()
            wait = channel_for(self.agenda, task, frame, wait, True)
        task.wanted = wait
        self.agenda.begin_wait(task, wait)
        over: Flag = self.agenda.is_over(task)
        if not over and type(wait) is not Channel:
            self.agenda.suspend(task, wait)
        return over

    def end_wait(self, task: Task) -> Any:
        """What a task is given for the wait that is over. It sees why."""
        if type(task.wait) is not Channel:
            condition: Condition = task.wait
            return condition.result(self.evidence, task.ticket <= self.agenda.completed)
        channel: Channel = task.wait
        if channel.stream.kind == ANY_CHANGE:
            channel.seek(channel.arrivals.size)
            return None
        member: Variable = channel.stream.members[channel.arrivals.items[channel.taken]]
        channel.seek(channel.taken + 1)
        if channel.stream.kind <= BOUND:
            member._show()
        return member

    def conclude(self, task: Task, conclusion: Yield) -> Int:
        conflict: Int = FIXPOINT
        if type(conclusion) is Imply:
            conflict = self.reasons.conclude(task, conclusion)
        elif type(conclusion) is Lemma:
            conflict = self.add_lemma(conclusion)
        else:
            child: Spawn = conclusion  # type: ignore[assignment]
            self.start(child.goal, self.evidence.seen, task)
        self.agenda.scan()
        return conflict

    def add_lemma(self, lemma: Lemma) -> Int:
        codes = [literal._code for literal in lemma.literals]
        if frozenset(codes) not in self.lemmas:
            self.lemmas[frozenset(codes)] = self.registry.problem.written.size
            if self.kernel.proof is not None:
                clause = Stack()
                clause.fill(codes)
                self.kernel.trusted(clause)
            self.registry.problem.add(codes)
        return self.kernel.conflict

    def perform(self, request: Call) -> Outcome:
        self.evidence.calling = True
        try:
            outcome = Outcome(request.function(*request.arguments), None)
        except Exception as error:
            outcome = Outcome(None, error)
        self.evidence.calling = False
        self.next_poll = 0
        return outcome

    def recorded(self, make: Callable[[], Any]) -> Any:
        """Make a variable for the running goal. Its replay is given the same one."""
        task: Task = self.evidence.task
        frame: Frame | None = task.frame
        if self.evidence.sandbox is not None:
            return self.evidence.sandbox.new_variable()
        if frame is None or self.evidence.calling or not task.rewinds:
            return make()
        if frame.made == len(task.made):
            task.made.append(make())
        frame.made += 1
        return task.made[frame.made - 1]

    def note_yielded(self, conclusion: Yield) -> None:
        unyielded = self.evidence.unyielded
        if unyielded and unyielded[len(unyielded) - 1] is conclusion:
            unyielded.pop()
        elif conclusion in unyielded:
            unyielded.remove(conclusion)

    def check_yielded(self, task: Task) -> None:
        if self.evidence.unyielded:
            forgotten = self.evidence.unyielded[0]
            problem = f"{forgotten!r} does nothing by itself: write `yield` before it"
            raise task.mistake(problem, place_of(task, forgotten))

    def where_waiting(self, task: Task) -> tuple[str, int]:
        """The line at which a task waits on this branch. Only while no goal is running."""
        if task.rewinds and (task.stale or task.frame is None):
            task.frame, task.stale = Frame(task.goal), True
            self.evidence.task, self.evidence.rewinding = task, True
            try:
                replay(self.agenda, task, task.frame, len(task.given))
            finally:
                self.evidence.leave()
        return task.place()


def wrong_yield(yielded: Any) -> str:
    hint = "yield a condition such as bound(x), or a conclusion such as imply(x)"
    if isinstance(yielded, Literal):
        hint = f"write imply({yielded!r}) to conclude it, or true({yielded!r}) to wait for it"
    elif isinstance(yielded, Goal):
        hint = "write spawn(...) to post it, or `yield from` to run it in place"
    elif hasattr(yielded, "gi_code") or isinstance(yielded, list):
        hint = "write `yield from`"
    return f"it yielded {yielded!r:.80}; {hint}"
