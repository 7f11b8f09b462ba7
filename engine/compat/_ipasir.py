"""A class written for PySAT's IPASIR-UP interface, run by goals.

The class keeps a trail of its own, which `Connection` mirrors. A goal hears of no backjump, so a
cell holds the level that the class was last told of. Where a backjump has lowered the cell, the
class is told to backtrack before it is told or asked anything else.

`connected` makes the final checks, `follow` tells the class of bindings, and `ask` takes what it
concludes. They are apart because a stream cannot be joined with `complete()`, and does not say when
it has run dry.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable
from typing import Any

from engine import (
    Engine,
    EngineError,
    Literal,
    complete,
    each_bound,
    imply,
    lemma,
    propagator,
    spawn,
    suggest,
)
from engine.compat import _kernel
from engine.compat._ipasir_check import check_reason
from engine.compat._ipasir_client import Client
from engine.lowlevel import Steps, View, watch

RESTARTED = (
    "the engine has started afresh, as it does after an exception or a retract, and a propagator "
    "cannot take back the fixed values that it was told; connect a new instance"
)


class Connection:
    """One propagator object on one engine. Literals are DIMACS numbers, as the class sees them."""

    def __init__(self, engine: Engine, client: Client, check: bool) -> None:
        self.engine, self.client, self.check = engine, client, check
        self.connected, self.started = True, False
        self.active = self.wanted = True  # a change of mode waits for level 0
        self.observed: dict[int, Literal] = {}  # under both signs
        self.followed: set[int] = set()  # the variables that a goal has, ignored ones too
        self.newcomers: list[Literal] = []  # for the goal that is posted and has not yet run
        self.trail: dict[int, int] = {}  # the true literal of each observed variable, in order
        self.starts: list[int] = []  # the size of the trail before each level
        self.level = engine.new_cell(0)
        self.news = False  # since the class was last asked to propagate
        self.judged_at_root = False
        self.decisions: dict[int, int] = {}  # a variable, by its level
        engine.post(connected(self))

    # What the solver asks for

    def observe(self, variable: int) -> None:
        if variable in self.observed:
            return
        self.require_idle("observe a new variable")
        literal = self.engine.literal(variable)
        self.observed[variable], self.observed[-variable] = literal, ~literal
        if variable not in self.followed:
            if not self.newcomers:
                self.engine.post(follow(self, Batch(self.newcomers)))
            self.followed.add(variable)
            self.newcomers.append(literal)
        if literal.value is not None:
            self.tell(variable if literal.value else -variable)

    def ignore(self, variables: Iterable[int]) -> None:
        self.require_idle("ignore a variable")
        for variable in variables:
            self.observed.pop(variable, None)
            self.observed.pop(-variable, None)
            self.trail.pop(variable, None)

    def disconnect(self) -> None:
        """What the class has taught the engine stays, as it does in CaDiCaL."""
        if _kernel.is_searching(self.engine):
            raise EngineError("a propagator cannot be disconnected during a search")
        self.connected = False
        self.observed.clear()
        if self.engine.level == 0:
            self.catch_up()

    def set_mode(self, active: bool) -> None:
        if self.engine.level == 0 and not _kernel.is_searching(self.engine):
            self.catch_up()
        self.wanted = active
        if not self.starts:
            self.active = active

    def is_decision(self, variable: int) -> bool:
        return variable in self.decisions.values()

    def begin_search(self) -> None:
        """The class may have changed since the last search, so it is asked before any decision."""
        self.engine.post(reconsider(self))

    def require_idle(self, action: str) -> None:
        if _kernel.is_searching(self.engine):
            raise EngineError(f"cannot {action} during a search; do it before solve")
        if self.engine.level:
            raise EngineError(f"cannot {action}: the last search is still open, or has raised")
        self.catch_up()

    # Telling the class

    def catch_up(self) -> None:
        """Bring the class to the engine's level."""
        starts, kept, level = self.starts, self.level.value, self.engine.level
        if kept < len(starts):
            for _ in range(len(self.trail) - starts[kept]):
                self.trail.popitem()
            del starts[kept:]
            while self.decisions and next(reversed(self.decisions)) > kept:
                self.decisions.popitem()
            if self.active:
                self.client.user.on_backtrack(kept)
            if not kept:
                self.active = self.wanted
        if kept < level:
            self.level.value = level
            for _ in range(kept, level):
                starts.append(len(self.trail))
                if self.active:
                    self.client.user.on_new_level()

    def tell(self, number: int) -> None:
        """A literal is true. Only those of level 0 are called fixed, so none is told twice."""
        variable, starts = abs(number), self.starts
        if variable in self.trail:
            return
        first = starts and starts[-1] == len(self.trail)
        if first and _kernel.is_decision(self.engine, number):
            self.decisions[len(starts)] = variable
        self.trail[variable], self.news = number, True
        if self.active or not starts:
            self.client.user.on_assignment(number, not starts)

    # Asking the class

    def consult(self) -> Steps:
        """Take its propagations, or else its clauses, or else its decision.

        Whatever binds an observed variable ends the turn, and brings about another.
        """
        self.catch_up()
        self.news = False
        if (self.active or not self.starts) and (yield from self.take_propagations()):
            return
        while (clause := self.client.next_clause()) is not None:
            literals = self.literals(clause, "add_clause")
            values = [literal.value for literal in set(literals)]
            yield lemma(literals)
            if True not in values and values.count(None) < 2:
                return
        if self.active and 2 * len(self.trail) < len(self.observed):
            for literal in self.literals(self.client.decide(), "decide"):
                yield suggest(literal)

    def take_propagations(self) -> Generator[Any, Any, bool]:
        """Returns whether any was news. A reason is asked for at once, while the class has it."""
        numbers, any_new = self.client.propagate(), False
        for number, literal in zip(numbers, self.literals(numbers, "propagate"), strict=True):
            value = literal.value
            if not value:
                yield imply(literal, because=self.premises(number))
                any_new = True
            if value is False:
                break
        return any_new

    def premises(self, number: int) -> list[Literal]:
        clause = self.client.reason(number)
        literals = self.literals(clause, "provide_reason")
        premises = [~x for other, x in zip(clause, literals, strict=True) if other != number]
        for premise in premises:
            if not premise.value:
                state = "unassigned" if premise.value is None else "true"
                raise self.client.mistake(
                    "provide_reason",
                    f"the reason {clause} for {number} has {-int(premise)}, which is {state}; "
                    f"every literal but {number} must be false",
                )
        if self.check and self.starts:
            told = [*self.trail.values()]
            facts, branch = told[: self.starts[0]], told[self.starts[0] :]
            check_reason(self.client, self.engine, self.variables(), facts, branch, number, clause)
        return premises

    def judge(self) -> Steps:
        """Offer the class a candidate, until it accepts it or gives a clause that rules it out."""
        self.catch_up()
        self.judged_at_root = not self.starts
        model = [n if self.observed[n].value else -n for n in self.variables()]
        given: set[frozenset[int]] = set()
        while not self.client.user.check_model(model.copy()):
            before = len(given)
            while (clause := self.client.next_clause()) is not None:
                literals = self.literals(clause, "add_clause")
                yield lemma(literals)
                if not any(literal.value for literal in literals):
                    return
                if frozenset(clause) in given:
                    break
                given.add(frozenset(clause))
            if len(given) == before:
                raise self.client.mistake(
                    "check_model",
                    f"it rejects {model!r:.200}, but add_clause gives no clause that this model "
                    "breaks; to accept a model, return True",
                )

    def variables(self) -> list[int]:
        return sorted(number for number in self.observed if number > 0)

    def literals(self, numbers: list[int], method: str) -> list[Literal]:
        try:
            return [self.observed[number] for number in numbers]
        except KeyError as error:
            number = error.args[0]
            problem = f"it gave {number}, which is not observed; call observe({abs(number)}) first"
            raise self.client.mistake(method, problem) from None


class Batch:
    """Variables that were observed between two searches. A bare list would be copied on posting."""

    def __init__(self, literals: list[Literal]) -> None:
        self.literals = literals


@propagator(rewind=False, costly=True)
def connected(connection: Connection) -> Steps:
    """The goal that stands for the class. It is costly so that other final checks come first."""
    if connection.connected and connection.started:
        raise EngineError(RESTARTED)
    connection.started = True
    while connection.connected:
        yield complete()
        if connection.connected:
            yield from connection.judge()


@propagator(rewind=False)
def follow(connection: Connection, batch: Batch) -> Steps:
    """Tell the class of each binding, in trail order."""
    connection.newcomers = []
    yield spawn(ask(connection, batch))
    bindings = each_bound(batch.literals)
    while connection.connected:
        literal = yield bindings
        if (variable := int(literal)) in connection.observed:
            connection.catch_up()
            connection.tell(variable if literal.value else -variable)


@propagator(rewind=False, costly=True)
def ask(connection: Connection, batch: Batch) -> Steps:
    """It is costly, so the class has been told of every binding by the time that it is asked."""
    changes = watch(fixed=map(View, batch.literals))
    while True:
        yield changes
        if not connection.connected:
            changes.sleep()
        elif connection.news:
            yield from connection.consult()


@propagator(rewind=False, costly=True)
def reconsider(connection: Connection) -> Steps:
    """Where level 0 binds every variable, a new search brings no new candidate by itself."""
    if connection.connected and not connection.engine.level:
        again, connection.judged_at_root = connection.judged_at_root, False
        yield from connection.consult()
        if again:
            yield complete()
            if connection.connected:
                yield from connection.judge()
