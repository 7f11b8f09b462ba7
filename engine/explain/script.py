"""One run as the data that the page plays.

A step is an event other than a wake-up. The wake-ups since the step before go with it. Each step
names the step that put the latest binding on its trail, and each binding the one below it, so any
step can be shown at once with no replay. Literals are kernel codes, with their names in a table.
"""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

from engine import Engine, Literal, SearchStopped, Status, Strategy
from engine.explain.drawing import literal_text, to_svg
from engine.explain.graphs import ImplicationGraph
from engine.inspection.antecedents import Antecedent, Antecedents, one_line
from engine.inspection.nodes import Node
from engine.inspection.trace import Event, Trace
from engine.kernel.layout import DEAD

MOST_CLAUSES = 4000  # listed
MOST_GRAPHS = 1200
MOST_NODES = 24  # in a picture
MOST_RESOLUTIONS = 40  # shown for one conflict

Json = dict[str, Any]


class Script:
    def __init__(self, solver: Engine, limit: int) -> None:
        self.solver, self.work = solver, solver._work
        self.trace = Trace(self.work, limit, self.take, clauses=True)
        self.names: dict[int, str] = {}
        self.reasons: dict[tuple[str, tuple[int, ...], str], int] = {}
        self.clauses: dict[frozenset[int], Json] = {}
        self.unlisted = False
        self.stored = 0  # the size of the store when it was last looked at
        self.steps: list[Json] = [{"kind": "start", "level": 0, "top": 0}]
        self.woke: list[Json] = []
        self.step_of: dict[Node | None, int] = {None: 0}
        self.scenes: list[tuple[int, Event]] = []  # each conflict and solution has a graph
        self.latest: Event | None = None

    def record(
        self, strategy: str | Strategy, assumptions: list[int], every_solution: bool
    ) -> Json:
        self.solver._driver.do(self.work.rebuild)
        with self.trace:
            assert self.trace._recorder is not None
            self.antecedents: Antecedents = self.trace._recorder.antecedents
            self.list_clauses(0)
            status = self.search(strategy, assumptions, every_solution)
        if self.steps[-1]["kind"] == "backjump" and not self.trace.truncated:
            self.steps.pop()  # the engine tidying up
        cut = self.trace.truncated or status is Status.UNKNOWN
        self.steps.append({key: self.steps[-1][key] for key in ("level", "top")} | {"kind": "end"})
        return {
            "verdict": "cut" if cut else status.name,
            "limit": self.trace.limit,
            "assumed": len(assumptions),
            "graphs": self.graphs(),
            "undrawn": len(self.scenes) > MOST_GRAPHS,
            "steps": self.steps,
            "names": self.names,
            "reasons": list(self.reasons),
            "clauses": list(self.clauses.values()),
            "unlisted": self.unlisted,
        }

    def search(self, strategy: str | Strategy, assumptions: list[int], every: bool) -> Status:
        if not every:
            return self.solver.solve(assumptions, strategy).status
        try:
            count = sum(1 for _ in self.solver.solutions(None, strategy, assumptions=assumptions))
        except SearchStopped:
            return Status.UNKNOWN
        return Status.SAT if count else Status.UNSAT

    def take(self, event: Event) -> None:
        if len(self.trace) == self.trace.limit:
            self.solver.interrupt()
        if event.kind == "wakeup":
            self.woke.append(self.wakeup(event))
            return
        if self.woke and event.kind not in ("binding", "conflict"):
            last = self.steps[-1]
            self.add({"kind": "fixpoint", "level": last["level"], "top": last["top"]})
        if event.node is not None:
            self.step_of[event.node] = len(self.steps)
        step: Json = {"kind": event.kind, "level": event.level, "top": self.step_of[event._last]}
        if event.literal is not None and event.node is not None:
            step |= {"literal": self.code(event.literal), "at": event.node.level}
            step["below"] = self.step_of[event.node._previous]
        if event.reason is not None:
            step["reason"] = self.reason(event.reason)
        if event.kind == "conflict_set":
            step["blamed"] = self.codes(event.literals)
        if event.kind in ("conflict", "solution"):
            self.scenes.append((len(self.steps), event))
        self.latest = event
        self.add(step)

    def add(self, step: Json) -> None:
        self.list_clauses(len(self.steps))
        if self.woke:
            step["woke"], self.woke = self.woke, []
        self.steps.append(step)

    def wakeup(self, event: Event) -> Json:
        if event.reason is None or event.literal is None:
            return {"goal": one_line(repr(event.goal)), "wait": one_line(event.waited_for)}
        watched = self.codes(event.literals)
        row = self.clauses.get(frozenset(self.codes(event.reason)))
        if row is not None:
            row["watches"].append([len(self.steps), *watched])
        return {"reason": self.reason(event.reason), "by": self.code(event.literal), "on": watched}

    def list_clauses(self, step: int) -> None:
        """Note the clauses that the store has gained, or lost in a collection."""
        store = self.work.kernel.store
        size, known = store.clauses.size, self.stored
        if size == known or (size > known and self.unlisted):
            return
        self.stored = size
        standing = set()
        for clause in store.clauses.as_list()[known if size > known else 0 :]:
            if store.info(clause) & DEAD:
                continue
            codes = store.literals(clause)
            reason = self.antecedents.of_clause(codes)
            key = frozenset(literal._code for literal in reason)
            standing.add(key)
            if key not in self.clauses and len(self.clauses) == MOST_CLAUSES:
                self.unlisted = True
                if size > known:
                    return
                continue
            if key not in self.clauses:
                self.clauses[key] = {"reason": self.reason(reason), "watches": []}
            self.clauses[key]["watches"].append([step, *codes[:2]])
        if size < known:
            for key in self.clauses.keys() - standing:
                self.clauses[key]["watches"].append([step])

    def code(self, literal: Literal) -> int:
        if literal._code not in self.names:
            for side in (literal, ~literal):
                self.names[side._code] = literal_text(side)
        return literal._code

    def codes(self, literals: Iterable[Literal]) -> list[int]:
        return [self.code(literal) for literal in literals]

    def reason(self, reason: Antecedent) -> int:
        source = ""
        if reason.goal is not None and reason.place is not None:
            file, line = reason.place  # a page may be shared, so it has no folder names
            source = f"{reason.goal._function.__name__} at {os.path.basename(file)}:{line}"
            source += "" if reason.known else ", with a lazy reason that was not asked for"
        key = one_line(reason.label), tuple(self.codes(reason)), one_line(source)
        return self.reasons.setdefault(key, len(self.reasons))

    def graphs(self) -> list[Json]:
        """Drawn last, when the search has asked for all the lazy reasons that it will."""
        if self.latest is not None and (not self.scenes or self.trace.truncated):
            self.scenes.append((len(self.steps) - 1, self.latest))
        return [self.graph(step, event) for step, event in self.scenes[:MOST_GRAPHS]]

    def graph(self, step: int, event: Event) -> Json:
        conflict = event.node if event.kind == "conflict" else None
        graph = ImplicationGraph(event.trail if conflict is None else [conflict])
        scene: Json = {"step": step, "svg": to_svg(graph._figure(MOST_NODES), self.step_of)}
        if graph.first_uip is not None:
            steps = graph.first_uip.steps
            scene["more"] = max(0, len(steps) - MOST_RESOLUTIONS)
            scene["resolutions"] = [
                [self.code(s.pivot), self.reason(s.reason), self.codes(s.clause)]
                for s in steps[:MOST_RESOLUTIONS]
            ]
            cuts = [("First-UIP", graph.first_uip), ("Last-UIP", graph.last_uip)]
            scene["cuts"] = [[name, self.codes(c.clause), c.level] for name, c in cuts if c]
        return scene
