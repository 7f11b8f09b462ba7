"""`Engine`: the public face of one problem and its search.

Each method checks its arguments first, so that bad input leaves the engine as it was, and then
hands the change to the driver.
"""

from __future__ import annotations

import os
import weakref
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from typing import Any, NoReturn, TextIO, TypeAlias

from engine.checking.checker import Checker
from engine.goals.cells import Cell, attach
from engine.goals.goal import Goal
from engine.inspection.clash import Member, clash
from engine.inspection.records import Binding, Conflict, Lesson, conflict_of, lesson_of, trail_of
from engine.inspection.trace import LIMIT, Event, Trace
from engine.inspection.why import Suspension, Why, suspended, why
from engine.kernel.access import Access
from engine.kernel.errors import EngineError, warn
from engine.kernel.formula import Cnf, members
from engine.kernel.layout import MAX_VARIABLE
from engine.kernel.proof import Proof
from engine.kernel.writing import naming
from engine.posting import expand
from engine.search.driver import Driver, Progress, Run, Solutions
from engine.search.optimise import OnSolution, Optimum, optimise
from engine.search.options import Strategy, check_choice
from engine.search.results import Result, Stats
from engine.search.strategies import strategy_for
from engine.search.workspace import Workspace
from engine.variables.finite import FiniteVar, checked_values, new_finite
from engine.variables.integers import IntVar, checked_domain, integer, new_integer
from engine.variables.literals import Literal, Variable

__all__ = ["Cell", "Engine", "solve"]

Clause: TypeAlias = Iterable[Literal | int]
ProofTarget: TypeAlias = str | os.PathLike[str] | TextIO | None

NO_COPY = "build the model in a function and call that again, or vary one engine by assumptions"


class Engine:
    """Variables, clauses and goals, and the search for their solutions.

    watchers: `"generator"` makes each clause a suspended generator; `"inline"` takes the same
        steps with no frames, faster and in less memory.
    seed: varies the choices of CDCL. The same seed gives the same run.
    check: test each reason that a propagator states.
    proof: a path or a text file for a DRAT proof, which is up to date after every call.
    """

    def __init__(
        self,
        watchers: str = "generator",
        seed: int = 0,
        check: bool = False,
        *,
        proof: ProofTarget = None,
    ) -> None:
        check_choice("watchers", watchers, ("generator", "inline"))
        self._work = work = Workspace(watchers == "generator", integer(seed))
        self._registry = work.registry
        self._driver = Driver(work)
        if check:
            work.scheduler.check_with(Checker(work.registry, work.scheduler.lemmas))
        self._conflict: Conflict | None = None  # as last shown to the user
        self._name: str | None = None  # of the constraint that is being posted
        self._named: dict[str, list[Goal | int]] = {}  # goals, and offsets of written clauses
        if isinstance(proof, str | os.PathLike):
            proof = open(proof, "w", encoding="ascii")  # noqa: SIM115
            weakref.finalize(self, close_proof, proof)
        if proof is not None:
            work.kernel.proof = Proof(
                work.kernel.numbering, proof_writer(proof, work.kernel.access)
            )

    # Variables

    def new_bool(self, name: str | None = None, *, auxiliary: bool = False) -> Literal:
        """A Boolean variable with the next number. Enumeration ignores an `auxiliary` one."""
        registry = self._registry
        return self._new(  # type: ignore[no-any-return]
            lambda: registry.named(registry.problem.fresh(), name), name, auxiliary
        )

    def new_bools(
        self, n: int, name: str | None = None, *, auxiliary: bool = False
    ) -> list[Literal]:
        """`n` Boolean variables. With a name, they are called `name[0]`, `name[1]` and so on."""
        room = MAX_VARIABLE - self._work.kernel.numbering.highest
        if not 0 <= integer(n) <= room:
            raise ValueError(f"cannot make {n} variables: there is room for 0 to {room:,}")
        check_name(name)
        if name or auxiliary or self._driver.access.is_inside():
            return [self.new_bool(name and f"{name}[{i}]", auxiliary=auxiliary) for i in range(n)]
        return self._driver.do(self._registry.unnamed, integer(n))

    def new_var(
        self, values: Iterable[Hashable], name: str | None = None, *, auxiliary: bool = False
    ) -> FiniteVar:
        """A variable that takes one of some hashable values."""
        index = checked_values(values)
        return self._new(  # type: ignore[no-any-return]
            lambda: new_finite(self._registry, index, name), name, auxiliary
        )

    def new_int(
        self,
        low: int,
        high: int,
        name: str | None = None,
        *,
        holes: Iterable[int | range] = (),
        auxiliary: bool = False,
    ) -> IntVar:
        """An integer from `low` to `high`, both included, but for the values in `holes`."""
        domain = checked_domain(low, high, holes)

        def make() -> IntVar:
            self._work.extend()
            return new_integer(self._registry, *domain, name)

        return self._new(make, name, auxiliary)  # type: ignore[no-any-return]

    def _new(self, make: Callable[[], Variable], name: str | None, auxiliary: bool) -> Any:
        check_name(name)
        if not self._driver.access.is_inside():
            return self._driver.do(self._registry.create, make, auxiliary)
        if self._registry.evidence.task is None:
            raise self._driver.refusal()
        return self._work.scheduler.recorded(lambda: self._registry.create(make, True))

    def literal(self, number: int | Literal) -> Literal:
        """The Literal for a DIMACS number. A new number creates its variable."""
        number = self._registry.number(number)
        if not self._work.kernel.numbering.variable(abs(number)):
            self._driver.do(self._work.problem.literal, number)
        return self._registry.literal(self._work.problem.literal(number))

    # Constraints

    def add_clause(self, literals: Clause, name: str | None = None) -> None:
        """Require one of some Literals or DIMACS numbers to be true."""
        check_name(name)
        self._driver.do(self._add_clause, self._registry.numbers(literals, "a clause"), name)

    def _add_clause(self, numbers: list[int], name: str | None) -> None:
        self._file_under(name, self._work.problem.written.size)
        self._work.problem.add_numbers(numbers)
        self._work.kernel.propagate_clauses()

    def add_clauses(self, clauses: Iterable[Clause] | Cnf) -> None:
        """Add many clauses at once, which is faster. If one is bad, none is added."""
        if isinstance(clauses, str | bytes | os.PathLike):
            raise TypeError(f"expected clauses, not {clauses!r:.80}; for a file, use read_dimacs")
        self._driver.do(self._add_clauses, self._registry.formula(clauses))

    def _add_clauses(self, formula: Cnf) -> None:
        if self._name is not None:
            for clause in formula:
                self._add_clause(clause, None)
        else:
            self._work.problem.add_all(formula)
            self._work.kernel.propagate_clauses()

    def post(self, constraint: Any, name: str | None = None) -> None:
        """Add a goal, a formula, a comparison or a literal. A goal runs in the next search."""
        check_name(name)
        self._driver.require_idle()
        if isinstance(constraint, Goal):
            arguments = (*constraint._args, *constraint._kwargs.values())
            stranger = self._registry.stranger(arguments)
            # A goal that is given another engine may well be given that engine's variables.
            if stranger is not None and not any(
                isinstance(item, Engine) and item is not self for item in arguments
            ):
                raise ValueError(f"{stranger!r} belongs to another engine")
            self._driver.do(self._post, constraint, name)
        elif isinstance(constraint, Literal):
            self.add_clause([constraint], name)
        else:
            outer, self._name = self._name, self._name if name is None else name
            try:
                expand(constraint, self)
            finally:
                self._name = outer

    def _post(self, goal: Goal, name: str | None) -> None:
        self._work.kernel.backjump(0)
        self._work.extend()
        self._work.scheduler.post(goal)
        self._file_under(name, goal)

    def _file_under(self, name: str | None, part: Goal | int) -> None:
        name = self._name if name is None else name
        if name is not None:
            self._named.setdefault(name, []).append(part)

    def retract(self, goal: Goal) -> None:
        """Take a posted goal away, with all that has been learnt. Every goal starts again."""
        if goal not in self._work.scheduler.goals:
            raise ValueError(f"{goal!r:.80} is not a goal of this engine")
        self._driver.do(self._retract, goal)

    def _retract(self, goal: Goal) -> None:
        self._work.scheduler.retract(goal)
        self._work.rebuild()

    @property
    def clauses(self) -> Cnf:
        """The clauses as they were added, with lemmas and those that define variables."""
        return self._work.problem.as_written()

    # Searching

    def solve(
        self,
        assumptions: Clause = (),
        strategy: str | Strategy = "cdcl",
        time_limit: float | None = None,
        conflict_limit: int | None = None,
        *,
        progress: Progress | None = None,
    ) -> Result:
        """Look for one solution in which the assumptions hold.

        `progress` is called with the counters a few times a second.
        """
        run = self._run(None, assumptions, strategy, time_limit, conflict_limit, progress)
        return run.advance(True)

    def solutions(
        self,
        over: Iterable[Variable | int] | None = None,
        strategy: str | Strategy = "cdcl",
        *,
        assumptions: Clause = (),
        time_limit: float | None = None,
        conflict_limit: int | None = None,
        progress: Progress | None = None,
    ) -> Solutions:
        """Each solution, found when it is asked for. The problem is left as it was.

        Solutions that agree on the variables `over`, by default all but the auxiliary ones, count
        as one.
        """
        if over is None:
            projection = self._registry.visible()
        else:
            items = members(over, "`over`")
            for item in items:  # before any number creates its variable
                (self._registry.own if isinstance(item, Variable) else self._registry.number)(item)
            checked = [i if isinstance(i, Variable) else self.literal(i) for i in items]
            projection = self._registry.variables(checked, "`over`")
        limits = time_limit, conflict_limit, progress
        return Solutions(self._run(projection, assumptions, strategy, *limits))

    def minimize(
        self,
        objective: Any,
        assumptions: Clause = (),
        strategy: str | Strategy = "cdcl",
        time_limit: float | None = None,
        conflict_limit: int | None = None,
        *,
        on_solution: OnSolution | None = None,
        progress: Progress | None = None,
    ) -> Optimum:
        """Look for the solution with the least objective. The problem is left as it was.

        `on_solution` is called with each better one. After a limit, `interrupt()` or Ctrl-C, the
        result is the best so far.
        """
        search = assumptions, strategy, time_limit, conflict_limit
        return optimise(self, objective, 1, *search, on_solution=on_solution, progress=progress)

    def maximize(
        self,
        objective: Any,
        assumptions: Clause = (),
        strategy: str | Strategy = "cdcl",
        time_limit: float | None = None,
        conflict_limit: int | None = None,
        *,
        on_solution: OnSolution | None = None,
        progress: Progress | None = None,
    ) -> Optimum:
        """As `minimize`, for the greatest objective."""
        search = assumptions, strategy, time_limit, conflict_limit
        return optimise(self, objective, -1, *search, on_solution=on_solution, progress=progress)

    def _run(self, over: Any, assumptions: Clause, strategy: Any, *limits: Any) -> Run:
        run = Run(self._driver, *limits)
        chosen = strategy_for(strategy)
        numbers = self._registry.numbers(assumptions, "the assumptions")
        self._driver.require_idle()
        run.assumptions = self._work.problem.literals(numbers)
        run.search = chosen._search(self._work, run.assumptions, over)
        return run

    def interrupt(self) -> None:
        """Stop the search that is under way, from any thread. Its answer is UNKNOWN."""
        self._work.kernel.limits.interrupted = True

    @property
    def stats(self) -> Stats:
        """The work done since the engine was made."""
        return Stats(*self._driver.counters())

    # Stepping by hand

    @property
    def level(self) -> int:
        """The present decision level."""
        return self._work.kernel.trail.level

    @property
    def trail(self) -> list[Binding]:
        """The implication records, oldest first, once all that is pending has propagated."""
        if self._driver.active is None:
            self._step(lambda: None)
        return self._driver.do(trail_of, self._work, keep=self._driver.active)

    def propagate(self) -> Conflict | None:
        """Run clauses and goals to their fixpoint. Gives the conflict, if there is one."""
        return self._step(self._work.as_written)

    def decide(self, literal: Literal | int) -> Conflict | None:
        """Open a level, make a literal true, and propagate. Gives the conflict, if there is one."""
        literal = self.literal(literal)
        shown = self._conflict
        conflict = self.propagate()
        if conflict is not None:
            if conflict is shown and self.level:
                raise EngineError("there is a conflict: backjump before the next decision")
            return conflict
        if literal.value is not None:
            raise ValueError(f"cannot decide {literal!r}: it is {literal.value} already")
        self._work.kernel.decisions += 1
        return self._step(self._work.kernel.decide, literal._code)

    def new_level(self) -> None:
        """Open a level with no decision: a choice point for cells."""
        if self.propagate() is not None:
            raise EngineError("there is a conflict: backjump before opening a level")
        self._driver.do(self._work.kernel.decide, 0)

    def analyze(self, conflict: Conflict, cut: str = "first_uip") -> Lesson:
        """The clause that a conflict teaches, before minimisation. It is not added."""
        check_choice("cut", cut, ("first_uip", "last_uip"))
        if not isinstance(conflict, Conflict):
            raise TypeError(f"analyze takes a conflict from decide, not {conflict!r:.80}")
        if conflict is not self._conflict or conflict is not self.propagate():
            raise EngineError("that conflict has been undone, or belongs to another engine")
        return self._driver.do(lesson_of, self._work, conflict, cut)

    def backjump(self, level: int) -> None:
        """Undo every level above this one."""
        if not 0 <= integer(level) <= self.level:
            raise ValueError(f"cannot backjump to level {level} from level {self.level}")
        self._driver.do(self._backjump, integer(level))

    def _backjump(self, level: int) -> None:
        kernel = self._work.kernel
        kernel.backjump(level)
        if kernel.trail.head < kernel.trail.size:  # a clause added above this level has acted
            kernel.propagate_clauses()

    def _step(self, action: Callable[..., None], *args: int) -> Conflict | None:
        self._driver.do(self._act_and_propagate, action, args)
        return self._conflict

    def _act_and_propagate(self, action: Callable[..., None], args: tuple[int, ...]) -> None:
        kernel = self._work.kernel
        kernel.limits.watch(None, None)
        kernel.limits.interrupted = kernel.halted = False
        action(*args)
        while kernel.propagate() < 0 and kernel.interruption is None:
            kernel.limits.interrupted = kernel.halted = False  # interrupt() is for searches
        if not kernel.conflict:
            self._conflict = None
        elif self._conflict is None or self._conflict._stamp != (kernel.conflict, kernel.undos):
            self._conflict = conflict_of(self._work)

    # Looking inside

    def trace(
        self,
        limit: int = LIMIT,
        on_event: Callable[[Event], object] | None = None,
        *,
        clauses: bool = False,
    ) -> Trace:
        """A context manager that records up to `limit` events, and passes each to `on_event`.

        With `clauses`, the wake-ups of clauses are events too.
        """
        return Trace(self._work, self._named, limit, on_event, clauses)

    def why(self, literal: Variable | int | None = None) -> Why:
        """The chain of reasons for a variable's present value, back to the decisions.

        With no argument, it is for the standing conflict, or else for the whole trail.
        """
        return why(self, literal)

    def suspended(self) -> list[Suspension]:
        """The goals that are waiting, each with its line and what it waits for."""
        return suspended(self)

    def clash(
        self, assumptions: Clause = (), time_limit: float | None = None
    ) -> list[Member] | None:
        """The names of a minimal set of constraints that cannot all hold; None if all can.

        Unnamed constraints are taken as given. If they clash alone, the members are theirs.
        """
        return clash(self, assumptions, time_limit)

    # Trailed cells

    def new_cell(self, value: Any = None) -> Cell:
        """A `Cell` on this engine's trail."""
        cell = Cell(value)
        attach(cell, self._registry.evidence)
        return cell

    def assign(self, cell: Cell, value: Any) -> None:
        """Write any `Cell` so that this engine's backjumps undo it."""
        if not isinstance(cell, Cell):
            raise TypeError(f"assign takes a Cell, not {cell!r:.80}")
        cell._write(self._registry.evidence, value)

    def __copy__(self) -> Engine:
        warn(f"a copy is the same engine, with all its state: {NO_COPY}")
        return self

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"an engine cannot be pickled or copied: {NO_COPY}")

    def __repr__(self) -> str:
        work = self._work
        return (
            f"<Engine: {len(work.registry.visible())} variables, {work.problem.count} clauses, "
            f"{len(work.scheduler.goals)} goals, level {self.level}>"
        )


def check_name(name: object) -> None:
    if name is not None and not isinstance(name, str):
        raise TypeError(f"a name must be a string, not {name!r:.80}")


def proof_writer(file: TextIO, access: Access) -> Callable[[str], None]:
    if not hasattr(file, "write"):
        raise TypeError(f"proof must be a path or a text file, not {file!r:.80}")

    def write(text: str) -> None:
        with naming(str(getattr(file, "name", "the proof"))):
            access.call_back(file.write, (text,))
            access.call_back(file.flush, ())

    write("")  # a file that is closed, or binary, is refused now
    return write


def close_proof(file: TextIO) -> None:
    with suppress(OSError):  # each write is flushed, so the error has been raised already
        file.close()


def solve(
    clauses: Iterable[Iterable[int]] | Cnf,
    assumptions: Iterable[int] = (),
    *,
    strategy: str | Strategy = "cdcl",
    time_limit: float | None = None,
    conflict_limit: int | None = None,
    seed: int = 0,
    watchers: str = "inline",
    proof: ProofTarget = None,
) -> Result:
    """Solve clauses of DIMACS numbers in one call."""
    solver = Engine(watchers, seed, proof=proof)
    solver.add_clauses(clauses)
    return solver.solve(assumptions, strategy, time_limit, conflict_limit)
