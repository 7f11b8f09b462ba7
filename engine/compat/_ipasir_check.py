"""Finding a missing premise in a reason that a propagator class gave.

A reason is wrong if a model of the clauses breaks it, and the class accepts that model. The class
has state, so each model is put to a deep copy, through the protocol. The copy's own reasons only
steer the choice of the next model: a wrong one can hide a fault, but never makes a false alarm.
"""

from __future__ import annotations

import copy

from engine import Engine, Status
from engine.compat import _kernel
from engine.compat._ipasir_client import Client

ATTEMPTS = 12  # models for one reason
CONFLICTS = 1000  # in the search for one model


class Bystander:
    """What a copy has in place of the solver, so that it cannot disturb the real search."""

    def __getattr__(self, name: str) -> object:
        if name.startswith("__"):
            raise AttributeError(name)
        return lambda *arguments: name == "propagator_active"


class Trial:
    """A search for models that a class accepts, given the `facts` that it was told are fixed."""

    def __init__(self, client: Client, engine: Engine, variables: list[int], facts: list[int]):
        self.client, self.variables, self.facts = client, variables, facts
        self.clauses = engine.clauses

    def accepted_model(self, assumed: list[int]) -> list[int] | None:
        finder = _kernel.new_engine()
        finder.add_clauses(self.clauses)
        finder.add_clauses([number] for number in self.facts + assumed)
        literals = [*map(finder.literal, self.variables)]
        for _ in range(ATTEMPTS):
            result = finder.solve(conflict_limit=CONFLICTS)
            if result.status is not Status.SAT:
                break
            model = [int(x if result[x] else ~x) for x in literals]
            objection = self.objection(model)
            if objection is None:
                return model
            # A clause that the assumptions alone break may be the very one under test.
            useful = {-number for number in objection} <= {*model} and not all(
                -number in assumed for number in objection
            )
            finder.add_clause(objection if useful else [-number for number in model])
        return None

    def objection(self, model: list[int]) -> list[int] | None:
        """The clause with which a copy rejects a model, or None if it accepts it."""
        twin, true, told = self.twin(), set(model), set(self.facts)
        twin.user.on_backtrack(0)
        for decision in model:
            if decision in told:
                continue
            twin.user.on_new_level()
            news = [decision]
            while news:
                for number in news:
                    told.add(number)
                    twin.user.on_assignment(number, False)
                news = [number for number in dict.fromkeys(twin.propagate()) if number not in told]
                for number in news:
                    if number not in true:
                        return twin.reason(number)
            while (clause := twin.next_clause()) is not None:
                if true.isdisjoint(clause):
                    return clause
        return None if twin.user.check_model(model.copy()) else twin.next_clause() or []

    def twin(self) -> Client:
        solver = Bystander()
        try:
            user = copy.deepcopy(self.client.user, {id(self.client.solver): solver})
        except (TypeError, copy.Error) as error:
            name = type(self.client.user).__name__
            raise TypeError(
                f"check=True works on deep copies of the {name}, and cannot make one ({error}); "
                "give the class a __deepcopy__"
            ) from error
        return Client(user, solver)


def check_reason(
    client: Client,
    engine: Engine,
    variables: list[int],
    facts: list[int],
    branch: list[int],
    number: int,
    clause: list[int],
) -> None:
    """Raise if `clause`, the reason for `number`, is found wrong. `branch` holds above level 0."""
    trial = Trial(client, engine, variables, facts)
    assumed = [-other for other in clause]
    model = trial.accepted_model(assumed)
    if model is None:
        return
    # Move the model as near to the branch as it will go. What cannot be added is what is missing.
    missing = []
    for premise in branch:
        nearer = model if premise in model else trial.accepted_model([*assumed, premise])
        if nearer is None:
            missing.append(premise)
        else:
            model = nearer
            assumed.append(premise)
    problem = f"the reason {clause} for {number} is wrong"
    if missing:
        premises, negations = (", ".join(str(sign * n) for n in missing) for sign in (1, -1))
        problem = (
            f"the reason {clause} for {number} lacks the premise{'s' * (len(missing) > 1)} "
            f"{premises}: add {negations} to the clause"
        )
    raise client.mistake(
        "provide_reason", f"{problem}. The class accepts {model!r:.200}, which breaks that clause"
    )
