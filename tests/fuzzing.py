"""A fuzzer for the solver, with simplification forced to fire every few conflicts.

The tests run a few seeds of it. For a long run, with the callbacks' fuzzer too:
`python tests/fuzzing.py SECONDS [FIRST_SEED]`.
"""

import dataclasses
import io
import itertools
import random
import sys
import time

import dratify
import fuzzing_callbacks
from pysat.solvers import Minisat22
from support import satisfies

from engine import CDCL, Engine, Status
from engine.search.heuristics.tuning import Tuning


def restless(rng):
    """Tuning under which even a tiny formula meets every technique."""
    return dataclasses.replace(
        Tuning(),
        first_simplify=rng.randint(0, 3),
        simplify_interval=rng.randint(1, 4),
        pass_cost=0,
        vivify_effort=rng.choice((0, 5, 5)),
        walk_effort=rng.choice((0, 5)),
        equivalences=rng.random() < 0.8,
        subsume=rng.random() < 0.8,
        eliminate=rng.random() < 0.8,
        rewrite_minimum=rng.choice((1, 100)),
        first_mode=rng.randint(1, 5),
        rephase_interval=rng.randint(1, 5),
        luby_unit=rng.randint(1, 4),
        reduce_interval=rng.randint(1, 10),
        core_glue=rng.randint(0, 2),
        goal_restart_interval=2,
        short_call=1000,
        room_per_clause=0,
        room_per_conflict=rng.choice((0, 2)),
        least_room=2,
        quiet_in_short_call=1,
        minimise_depth=rng.choice((1, 200)),
        quiet_after_solution=rng.choice((0, 200)),
    )


def random_literals(rng, variables, count):
    return [rng.choice((1, -1)) * rng.randint(1, variables) for _ in range(count)]


def random_constraint(rng, variables):
    """The clauses of a gate, an equivalence or one plain clause."""
    o, a, b, c = random_literals(rng, variables, 4)
    kind = rng.random()
    if kind < 0.06:
        return [[-o, a], [-o, b], [o, -a, -b]]
    if kind < 0.12:
        return [[o, c, a], [o, -c, b], [-o, c, -a], [-o, -c, -b]]
    if kind < 0.16:
        return [[-o, a, b], [-o, -a, -b], [o, -a, b], [o, a, -b]]
    if kind < 0.18:
        return [[-o, a], [o, -a]]
    size = 1 if kind < 0.184 else rng.choice((2, 3, 3, 3, 3, 3, 3, 3, 4, 4, 6))
    return [random_literals(rng, variables, size)]


class Truth:
    """Every assignment at once, as one bit of a big integer: brute force for up to 16 variables."""

    def __init__(self, variables):
        self.all = (1 << (1 << variables)) - 1
        self.columns = {}
        for i in range(variables):
            column = self.all // ((1 << (1 << i)) + 1)
            self.columns[i + 1], self.columns[-i - 1] = column, self.all ^ column
        self.models = self.all

    def add_clause(self, clause):
        rows = 0
        for literal in clause:
            rows |= self.columns[literal]
        self.models &= rows

    def solve(self, assumptions=()):
        rows = self.models
        for literal in assumptions:
            rows &= self.columns[literal]
        return rows != 0


def random_script(rng):
    """A number of variables and a list of calls."""
    variables = rng.choice((rng.randint(2, 16), rng.randint(20, 90)))
    calls = []
    for share in (rng.uniform(0.5, 2.6), *[0.15] * rng.randint(0, 8)):
        for _ in range(int(share * variables) + 1):
            calls += [("add", clause) for clause in random_constraint(rng, variables)]
        for _ in range(rng.randint(1, 3)):
            assumed = random_literals(rng, variables, rng.choice((0, 0, 1, 3, 6)))
            over = sorted({abs(x) for x in random_literals(rng, variables, rng.randint(0, 6))})
            options = {
                "learn": rng.choice(("first_uip", "last_uip")),
                "keep_below": rng.choice((None, 4)) if variables < 40 else None,
                "order": rng.choice(("activity", "input")),
                "restarts": rng.choice((None, True)),
                "subsume": rng.random() < 0.5,
            }
            choices = [
                ("solve", assumed, {}, None),
                ("solve", assumed, {}, rng.randint(0, 10)),
                ("solve", assumed, options, None),
                ("open", over, assumed[:2]),
                ("take", rng.choice((1, 2, 100))),
                ("step", assumed),
            ]
            calls += rng.choices(choices, (8, 2, 1, 3, 4, 0.5))
    return variables, [*calls, ("take", 100), ("solve", [], {}, None)]


class Session:
    """Makes each call on an engine and checks what comes back against an oracle."""

    def __init__(self, variables, tuning, watchers, seed):
        self.proof = io.StringIO()
        self.solver = Engine(watchers, seed, proof=self.proof)
        self.solver._work.tuning = tuning
        self.solver.new_bools(variables)
        self.oracle = Truth(variables) if variables <= 16 else Minisat22()
        self.variables, self.clauses = variables, []
        self.enumeration = None

    def add(self, clause):
        self.solver.add_clause(clause)
        self.oracle.add_clause(clause)
        self.clauses.append(clause)

    def check_model(self, model, assumed):
        assert [abs(literal) for literal in model] == list(range(1, self.variables + 1))
        assert satisfies(model, self.clauses)
        assert set(assumed) <= set(model)

    def solve(self, assumed, options, limit):
        result = self.solver.solve(assumed, CDCL(**options), conflict_limit=limit)
        if result.status is Status.UNKNOWN:
            assert result.stats.conflicts == limit
        elif result:
            self.check_model(result.model, assumed)
        else:
            assert set(result.core) <= set(assumed)
            assert not self.oracle.solve(result.core)

    def open(self, over, assumed):
        self.enumeration = self.solver.solutions(over, assumptions=assumed), over, assumed, set()

    def take(self, count):
        if self.enumeration is None:
            return
        solutions, over, assumed, seen = self.enumeration
        for _ in range(count):
            solution = next(solutions, None)
            if solution is None:
                for signs in itertools.product(*[(x, -x) for x in over]):
                    assert signs in seen or not self.oracle.solve([*signs, *assumed])
                return
            self.check_model(solution.model, assumed)
            projection = tuple(solution.model[x - 1] for x in over)
            assert projection not in seen
            seen.add(projection)

    def step(self, decisions):
        """Decide by hand, and learn from the first conflict."""
        solver = self.solver
        solver.propagate()
        solver.backjump(0)
        for number in decisions:
            conflict = solver.decide(number) if solver.literal(number).value is None else None
            if conflict is not None:
                lesson = solver.analyze(conflict)
                assert not self.oracle.solve([-int(literal) for literal in lesson.clause])
                solver.backjump(lesson.level)
                self.add([int(literal) for literal in lesson.clause])
                return

    def check_proof(self):
        if not self.oracle.solve():
            lines = [f"p cnf {self.variables} {len(self.clauses)}"]
            lines += [" ".join(map(str, [*clause, 0])) for clause in self.clauses]
            formula = dratify.parse_dimacs("\n".join(lines))
            assert dratify.check_proof(formula, self.proof.getvalue()).ok


def play(variables, calls, tuning, seed):
    """Run a script with both kinds of watcher, which must take the same steps."""
    sessions = [Session(variables, tuning, kind, seed) for kind in ("generator", "inline")]
    for session in sessions:
        for name, *arguments in calls:
            getattr(session, name)(*arguments)
    first, second = sessions
    assert first.proof.getvalue() == second.proof.getvalue()
    assert first.solver.stats == second.solver.stats
    if calls and calls[-1] == ("solve", [], {}, None):
        first.check_proof()
    return first.solver


def shrink(calls, fails):
    """A sublist of a failing list from which no one call can be dropped."""
    width = len(calls)
    while width:
        width, before = max(width // 2, 1), len(calls)
        for start in reversed(range(0, len(calls), width)):
            if fails(shorter := calls[:start] + calls[start + width :]):
                calls = shorter
        if width == 1 and len(calls) == before:
            break
    return calls


def fuzz(seed):
    rng = random.Random(seed)
    tuning = restless(rng)
    variables, calls = random_script(rng)

    def fails(script):
        try:
            play(variables, script, tuning, seed % 3)
        except Exception:
            return True
        return False

    try:
        return play(variables, calls, tuning, seed % 3)
    except Exception as error:
        error.add_note(f"seed {seed}, {variables} variables, shrunk to {shrink(calls, fails)}")
        raise


if __name__ == "__main__":
    end = time.monotonic() + float(sys.argv[1])
    start = last = int(sys.argv[2]) if len(sys.argv) > 2 else 0
    while time.monotonic() < end:
        fuzz(last)
        fuzzing_callbacks.fuzz(last)
        last += 1
    print(f"seeds {start} to {last - 1}: no fault")
