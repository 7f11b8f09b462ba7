"""The state of one query: the goals to run, the choice points, and the engine that holds the trail.

Each choice point opens a decision level, and backtracking is a backjump. All that must rewind
lives in cells on that trail or in immutable linked lists, which a choice point keeps by reference.

A variable older than the query is borrowed: it gets a private cell at its first write, and shows
that cell only while the query runs. So no cell is on two trails, and a query can be dropped at any
answer with nothing to undo.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

from engine.prolog.goals import Goal
from engine.prolog.terms import Plain, Var, new_cell, tick
from engine.solver import Cell, Engine

# A goal, the number of choice points that a cut in it leaves, and the goals after it.
Continuation: TypeAlias = "tuple[Goal, int, Continuation] | None"

# Each alternative, and whether it is known to be the last.
Alternatives: TypeAlias = Iterator[tuple[Goal, bool]]

STACK_LIMIT = 5_000_000  # goals still to run, which take about a gigabyte
CHOICE_WEIGHT = 4  # a choice point takes the memory of this many
MEASURE_EVERY = 10_000  # steps, at the least


class Choice(NamedTuple):
    alternatives: Alternatives
    level: int
    barrier: int
    continuation: Continuation


class Machine:
    def __init__(self, goal: Goal, stack_limit: float) -> None:
        self.solver = Engine()
        self.stack_limit = stack_limit
        self.unmeasured = MEASURE_EVERY  # the steps until the stack is next measured
        self.continuation: Continuation = (goal, 0, None)
        self.barrier = 0  # of the goal that is running
        self.choices: list[Choice] = []
        self.suspensions = new_cell(None)  # all that this branch has made, as (newest, the rest)
        self.borrowed: dict[Var, Cell] = {}  # the cell that each is not showing now
        self.plain = Plain()
        self._born = tick()

    def write(self, variable: Var, state: Any) -> None:
        """Change a variable's cell until backtracking. It wakes nothing."""
        if variable._born < self._born and variable not in self.borrowed:
            self.borrowed[variable] = variable._cell
            variable._cell = new_cell(variable._cell.value)
        self.solver.assign(variable._cell, state)

    def open_level(self) -> int:
        """Start a stretch of the trail, and give the level whose backjump undoes it."""
        level: int = self.solver.level
        self.solver.new_level()
        return level

    def swap_cells(self) -> None:
        """Show the query's own cells in the borrowed variables, or show the caller's again."""
        for variable, cell in self.borrowed.items():
            self.borrowed[variable], variable._cell = variable._cell, cell

    def push(self, goal: Goal) -> None:
        """Run a goal next, as a part of the current clause."""
        self.continuation = (goal, self.barrier, self.continuation)

    def call(self, goal: Goal) -> None:
        """Run a goal next, and keep its cuts local to it."""
        self.continuation = (goal, len(self.choices), self.continuation)

    def choose(self, alternatives: Alternatives, barrier: int) -> bool:
        """Leave a choice point, and fail into its first alternative."""
        self.choices.append(Choice(alternatives, self.solver.level, barrier, self.continuation))
        return False

    def backtrack(self) -> bool:
        """Go on with the next alternative of the newest choice point that has one."""
        choices, solver = self.choices, self.solver
        while choices:
            alternatives, level, barrier, continuation = choices[-1]
            if solver.level > level:
                solver.backjump(level)
            alternative = next(alternatives, None)
            if alternative is None:
                choices.pop()
                continue
            goal, last = alternative
            if last:
                choices.pop()
            else:
                solver.new_level()
            self.continuation = (goal, barrier, continuation)
            return True
        return False

    def run(self) -> bool:
        """Run to the next answer, and tell whether there is one."""
        while self.continuation is not None:
            goal, self.barrier, self.continuation = self.continuation
            if not goal._step(self, *goal._args) and not self.backtrack():
                return False
            self.unmeasured -= 1
            if not self.unmeasured:
                self.measure()
        return True

    def measure(self) -> None:
        """Stop an endless recursion. The walk is long only as seldom as the stack is deep."""
        size, link = CHOICE_WEIGHT * len(self.choices), self.continuation
        while link is not None:
            size, link = size + 1, link[2]
        if size > self.stack_limit:
            self.choices, self.continuation = [], None  # the traceback will hold this machine
            raise MemoryError(
                f"the query is past its limit of {self.stack_limit:,} pending goals: is a "
                "recursion endless? If not, pass a larger stack_limit"
            )
        self.unmeasured = MEASURE_EVERY + size // 4
