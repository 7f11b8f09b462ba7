"""Acting on `imply` and `fail`: binding the literal, and explaining it when analysis asks."""

from __future__ import annotations

import inspect
from typing import Any

import cython

from engine.goals.conclusions import Imply
from engine.goals.context import running
from engine.goals.runtime.agenda import Agenda
from engine.goals.runtime.tasks import Frame, Task
from engine.kernel.containers import Stack
from engine.kernel.formula import members
from engine.variables.evidence import Evidence
from engine.variables.literals import Literal, Variable

if not cython.compiled:
    from engine.goals.runtime.replay import replay
    from engine.kernel.layout import EAGER, EXPLANATION, FIXPOINT, LAZY
    from engine.kernel.memory import Flag, Int


class Reasons:
    def __init__(self, agenda: Agenda, checker: Any) -> None:
        self.agenda = agenda
        self.registry = agenda.registry
        self.evidence = agenda.evidence
        self.kernel = agenda.registry.kernel
        self.origins: list[Imply | None] = []  # by variable; see `origin`
        self.culprit: Imply | None = None  # behind the standing conflict, if a goal raised it
        self.last_fact: Imply | None = None
        self.checker = checker

    def conclude(self, task: Task, conclusion: Imply) -> Int:
        """Returns the false clause if there is a conflict."""
        evidence: Evidence = self.evidence
        because = conclusion.because
        # A goal under `yield from` cannot state what made its caller run it.
        premises: Int = evidence.seen if task.composed else task.inherited
        links: Int = evidence.links.size
        lazy: Flag = False
        if because is None:
            if not task.rewinds:
                raise task.mistake("with rewind=False every conclusion needs `because`")
            premises = evidence.seen
        elif type(because) is list or type(because) is tuple or not callable(because):
            premises = self.link_all(task, conclusion, because, premises)
        else:
            lazy = True
        literal: Int = conclusion.concluded
        if literal and evidence.trail.values[literal] > 0:
            evidence.links.size = links
            return FIXPOINT

        if lazy or (conclusion.task is not None and not conclusion.tabled):
            conclusion = conclusion.twin()  # the goal may yield the same object again
        conclusion.task, conclusion.premises, conclusion.seen = task, premises, evidence.seen
        conclusion.step, conclusion.horizon = task.length, evidence.trail.size
        conclusion.moment = evidence.history.notes.size
        if self.checker is not None and because is not None:
            stated: Int = self.call_reason(conclusion, because) if lazy else premises
            self.checker.stated.append((conclusion, stated))
        elif self.checker is not None and (task.saw_unbound or evidence.saw_unbound):
            self.checker.stated.append((conclusion, premises))
        if literal == 0 or evidence.trail.values[literal] < 0:
            return self.conflict(conclusion, literal)
        owner: Variable | None = self.registry.owner(literal)
        if owner is not None:  # the goal's own earlier conclusions may contradict it
            against: Int = owner._justify(literal ^ 1, premises)
            if against >= 0:
                conclusion.premises = against
                return self.conflict(conclusion, 0)
        while len(self.origins) <= literal >> 1:
            self.origins.append(None)
        self.origins[literal >> 1] = conclusion if evidence.trail.level else self.shared(conclusion)
        evidence.trail.bind(literal, LAZY if lazy else EAGER)
        if evidence.trail.level == 0 or not (lazy or premises & 1):
            self.make_fact(literal)
            if lazy and not task.rewinds:  # cells keep no past at level 0, so it cannot be asked
                conclusion.premises, conclusion.because = evidence.seen, ()
        return FIXPOINT

    def shared(self, fact: Imply) -> Imply:
        """Facts are kept for good, so those with one line and automatic reason share a record."""
        last: Imply | None = self.last_fact
        if last is not None and last.because is None and fact.because is None:
            same_line: Flag = last.code is fact.code and last.instruction == fact.instruction
            if same_line and last.task is fact.task and last.premises == fact.premises:
                return last
        self.last_fact = fact
        return fact

    def make_fact(self, literal: Int) -> None:
        if self.kernel.trail.level:
            self.kernel.trail.levels[literal >> 1] = 0
            self.kernel.late_facts.push(literal)
        if self.kernel.proof is not None:
            self.kernel.proof.log("t ", self.kernel.trail.literals, self.kernel.trail.size - 1, 1)

    def conflict(self, conclusion: Imply, literal: Int) -> Int:
        if callable(conclusion.because):
            stated = self.call_reason(conclusion, conclusion.because)
            conclusion.premises, conclusion.because = stated, ()
        clause = Stack()
        if literal:
            clause.push(literal)
        self.evidence.negate_into(conclusion.premises, clause)
        self.culprit = conclusion
        return self.kernel.trusted(clause)

    def link_all(self, task: Task, conclusion: Imply, premises: Any, chain: Int) -> Int:
        """Check a stated reason, and put it on a chain."""
        for item in premises:
            if type(item) is not Literal:
                raise self.malformed(task, conclusion, item, "is not a literal")
            premise: Literal = item
            if premise._registry is not self.registry:
                raise self.malformed(task, conclusion, item, "belongs to another engine")
            if self.evidence.holds(premise._code):
                chain = self.evidence.link(premise._code, chain)
            elif premise._code != self.registry.constant:
                owner: Variable | None = self.registry.owner(premise._code)
                chain = -1 if owner is None else owner._justify(premise._code, chain)
                if chain < 0:
                    truth: Int = self.evidence.trail.values[premise._code]
                    state = ("is unbound", "was bound after the conclusion", "is false")[truth]
                    raise self.malformed(task, conclusion, item, state)
        return chain

    def malformed(self, task: Task, conclusion: Imply, item: Any, state: str) -> Exception:
        return task.mistake(
            f"the reason for {conclusion!r} has {item!r:.80}, which {state}; `because` lists "
            "literals that were true when the conclusion was made",
            place_of(task, conclusion),
        )

    def call_reason(self, conclusion: Imply, because: Any) -> Int:
        """Run a lazy reason, with variables and cells as they were at its conclusion."""
        evidence: Evidence = self.evidence
        horizon, moment, recording = evidence.horizon, evidence.moment, evidence.recording
        evidence.horizon, evidence.moment = conclusion.horizon, conclusion.moment
        evidence.recording = False
        stated = because()
        try:
            stated = members(stated, "what a lazy reason returns")
        except TypeError as error:
            if hasattr(stated, "__iter__"):
                raise
            raise self.malformed(conclusion.task, conclusion, stated, "is not a list") from error
        chain: Int = self.link_all(conclusion.task, conclusion, stated, conclusion.premises)
        evidence.horizon, evidence.moment, evidence.recording = horizon, moment, recording
        return chain

    def chain_of(self, conclusion: Imply) -> Int:
        """The premises of a conclusion that still stands. Only while no goal is running."""
        if not callable(conclusion.because):
            return conclusion.premises
        task: Task = conclusion.task
        evidence: Evidence = self.evidence
        self.agenda.mark_level()
        outer, running.evidence = running.evidence, evidence
        evidence.task, evidence.rewinding = task, task.rewinds
        frame: Frame | None = task.frame
        try:
            fresh: Imply = conclusion
            if task.rewinds:  # the locals that the reason closes over must be as they were, too
                task.frame = Frame(task.goal)
                fresh = replay(self.agenda, task, task.frame, conclusion.step)
            return self.call_reason(conclusion, fresh.because)
        finally:
            evidence.leave()
            running.evidence = outer
            if task.frame is not frame:
                task.drop_frame(evidence.access)
            task.frame = frame

    def origin(self, literal: Int) -> Imply | None:
        """The conclusion that bound a true literal, if a goal did."""
        if literal >> 1 >= len(self.origins):
            return None
        conclusion: Imply | None = self.origins[literal >> 1]
        reason: Int = self.kernel.trail.reasons[literal >> 1]
        explained: Flag = reason > 0 and self.kernel.store.info(reason) & EXPLANATION != 0
        if conclusion is None or not (explained or reason in (EAGER, LAZY)):
            return None
        if conclusion.concluded == literal:
            return conclusion
        own: Imply = conclusion.twin()  # of a shared record
        own.literal, own.concluded = self.registry.literal(literal), literal
        own.task, own.premises, own.seen = conclusion.task, conclusion.premises, conclusion.seen
        return own

    def premises(self, conclusion: Imply) -> list[int]:
        return self.evidence.literals(self.chain_of(conclusion))


def place_of(task: Task, conclusion: Any) -> tuple[str, int]:
    """Where a conclusion was made, or the goal's `def` if it is compiled and has no lines."""
    if conclusion.code is not None and inspect.isgenerator(task.goal._start()):
        return conclusion.place()  # type: ignore[no-any-return]
    return task.place()
