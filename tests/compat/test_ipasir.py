"""Propagator classes written for PySAT, against brute force and the real CaDiCaL."""

import itertools
import random
import threading

import pytest
from pysat import engines
from pysat import solvers as real

from engine import EngineError, PropagatorError
from engine.compat.pysat import Solver


class AtMost(engines.Propagator):
    """At most k of some literals. It asserts that the protocol is kept."""

    def __init__(self, k, literals):
        super().__init__()
        self.k, self.literals = k, literals
        self.trail, self.starts, self.clause = [], [], []

    def on_assignment(self, lit, fixed=False):
        assert lit not in self.trail and -lit not in self.trail
        assert fixed == (not self.starts)
        self.trail.append(lit)

    def on_new_level(self):
        self.starts.append(len(self.trail))

    def on_backtrack(self, to):
        del self.trail[self.starts[to] :], self.starts[to:]

    def chosen(self, true):
        return [lit for lit in true if lit in self.literals]

    def propagate(self):
        chosen = self.chosen(self.trail)[: self.k]
        return [-lit for lit in self.literals if lit not in chosen] if len(chosen) == self.k else []

    def provide_reason(self, lit):
        return [lit, *(-other for other in self.chosen(self.trail)[: self.k])]

    def check_model(self, model):
        chosen = self.chosen(model)
        self.clause = [-lit for lit in chosen[: self.k + 1]] if len(chosen) > self.k else []
        return not self.clause

    def add_clause(self):
        clause, self.clause = self.clause, []
        return clause


def connect(user, variables, clauses=(), **options):
    solver = Solver("cadical195", clauses)
    solver.connect_propagator(user, **options)
    for variable in variables:
        solver.observe(variable)
    return solver


def signed(rng, n, size):
    return [rng.choice((v, -v)) for v in rng.sample(range(1, n + 1), size)]


def formula(rng, n):
    clauses = [signed(rng, n, rng.choice((1, 2, 3, 3, 3, 3))) for _ in range(rng.randint(0, 2 * n))]
    return [*clauses, [n, -n]]


def models(n, clauses, holds):
    every = map(set, itertools.product(*[(-v, v) for v in range(1, n + 1)]))
    return [m for m in every if holds(m) and all(m.intersection(clause) for clause in clauses)]


def agrees(solver, rng, n, expected):
    for _ in range(4):
        assumed = signed(rng, n, rng.randint(0, 4))
        assert solver.solve(assumed) == any(m.issuperset(assumed) for m in expected)
        if solver.get_status():
            assert set(solver.get_model()) in expected and set(assumed) <= set(solver.get_model())
        else:
            core = set(solver.get_core() or ())
            assert core <= set(assumed) and not any(core <= m for m in expected)
    assert sorted(map(sorted, solver.enum_models())) == sorted(map(sorted, expected))


@pytest.mark.parametrize("seed", range(150))
def test_a_class_matches_brute_force(seed):
    rng, n = random.Random(seed), 7
    clauses, literals, k = formula(rng, n), signed(rng, n, 5), rng.randint(0, 3)
    solver = connect(AtMost(k, literals), literals, clauses, check=seed % 10 == 0)
    if seed % 3 == 0:
        solver.disable_propagator()
    agrees(solver, rng, n, models(n, clauses, lambda m: len(m.intersection(literals)) <= k))


@pytest.mark.parametrize("seed", range(150))
def test_boolean_engine_matches_brute_force_and_cadical(seed):
    rng, n = random.Random(seed), 7
    clauses = formula(rng, n)
    sums = [({x: rng.randint(1, 1 + seed % 3) for x in signed(rng, n, 4)}, rng.randint(2, 4))]
    sums.append((dict.fromkeys(signed(rng, n, 5), 1), rng.randint(1, 4)))
    parities = [(signed(rng, n, 3), rng.randint(0, 1)) for _ in range(seed % 2)]

    def holds(m):
        return all(sum(w.get(x, 0) for x in m) <= k for w, k in sums) and all(
            len(m.intersection(xs)) % 2 == odd for xs, odd in parities
        )

    def attach(solver, **options):
        rules = [("linear", [[*w], k, dict(w)]) for w, k in sums]
        rules += [("parity", [[*xs], odd]) for xs, odd in parities]
        user = engines.BooleanEngine(rules, adaptive=seed % 4 < 2)
        solver.connect_propagator(user, **options)
        user.setup_observe(solver)
        return solver

    expected = models(n, clauses, holds)
    agrees(attach(Solver("cadical195", clauses), check=seed % 15 == 0), rng, n, expected)
    with real.Cadical195(clauses) as theirs:
        assert attach(theirs).solve() == bool(expected)


def test_a_class_may_change_and_observe_more_between_solves():
    user = AtMost(2, [1, 2])
    solver = connect(user, [1, 2], [[1], [2], [3]])
    assert solver.solve() and solver.solve()
    user.propagate = list
    user.literals.append(3)
    solver.observe(3)
    assert user.trail == [1, 2, 3]
    assert not solver.solve()


def test_check_model_sees_only_whole_solutions():
    class Collector(AtMost):
        def check_model(self, model):
            seen.append(model)
            self.clause = [-lit for lit in model]
            return False

    seen = []
    clauses = [[-1, a, b] for a in (3, -3) for b in (4, -4)]
    assert not connect(Collector(9, []), [1, 2], clauses).solve()
    assert sorted(seen) == [[-1, -2], [-1, 2]]


def test_the_empty_clause_needs_has_clause():
    class Never(AtMost):
        rejected = False

        def check_model(self, model):
            self.rejected = True

        def has_clause(self):
            return self.rejected

    assert not connect(Never(1, []), []).solve()


def test_decisions():
    class Descending(AtMost):
        def decide(self):
            return next(v for v in (4, 3, 2, 1) if v not in self.trail and -v not in self.trail)

    solver = connect(Descending(2, [1, 2, 3, 4]), [1, 2, 3, 4])
    for _ in range(2):
        assert solver.solve() and solver.get_model() == [-1, -2, 3, 4]
        assert [solver.is_decision(v) for v in (1, 2, 3, 4)] == [False, False, True, True]
    solver.add_clause([-5, 1])
    assert solver.solve([5]) and not solver.is_decision(1)


def test_modes_ignoring_and_disconnecting():
    user = AtMost(1, [1, 2, 3])
    solver = connect(user, [1, 2, 3, 4])
    assert solver.propagate([1]) == (True, [1, -2, -3])
    solver.disable_propagator()
    assert not solver.propagator_active()
    assert solver.solve([1]) and user.trail == []
    solver.enable_propagator()
    solver.ignore(4)
    assert solver.propagator_active() and solver.solve([1]) and user.trail == [1, -2, -3]
    solver.observe(4)
    assert solver.solve([4]) and user.trail[0] == 4
    solver.reset_observed()
    assert solver.solve([4]) and user.trail == []
    solver.disconnect_propagator()
    assert solver.solve([1, 2, 3]) and not solver.propagator_active()
    with pytest.raises(EngineError, match="connect_propagator first"):
        solver.observe(1)


def test_the_engine_underneath_obeys_the_class():
    solver = connect(AtMost(1, [1, 2, 3]), [1, 2, 3])
    assert len(list(solver.engine.solutions())) == 4


class Forgetful(AtMost):
    def provide_reason(self, lit):
        return super().provide_reason(lit)[:-1]


def test_check_names_a_missing_premise():
    solver = connect(Forgetful(2, [1, 2, 3, 4]), range(1, 7), check=True)
    message = r"test_ipasir.py:\d+: Forgetful.provide_reason: .* \[-3, -1\] .* premise 2: add -2 to"
    with pytest.raises(PropagatorError, match=message):
        solver.solve([5, 1, 6, 2])


def test_check_allows_a_reason_that_rests_on_the_clauses():
    assert connect(Forgetful(2, [1, 2, 3]), [1, 2, 3], [[-1, 2]], check=True).solve([1])


def test_check_says_when_it_cannot_copy():
    user = AtMost(1, [1, 2])
    user.lock = threading.Lock()
    with pytest.raises(TypeError, match="__deepcopy__"):
        connect(user, [1, 2], check=True).solve([1])


@pytest.mark.parametrize(
    ("method", "answer", "message"),
    [
        ("provide_reason", [-2, 1], "has 1, which is true"),
        ("provide_reason", [-2, 3], "has 3, which is unassigned"),
        ("provide_reason", [-1], "must be a clause that contains -2"),
        ("provide_reason", [-2, -9], r"observe\(9\)"),
        ("provide_reason", None, "None, not a list of ints"),
        ("propagate", [9], r"observe\(9\)"),
        ("propagate", [1.0], "not a list of ints"),
        ("add_clause", [9], r"observe\(9\)"),
        ("decide", 9, r"observe\(9\)"),
        ("decide", None, "None, not an int"),
        ("check_model", None, "gives no clause"),
    ],
)
def test_a_breach_of_the_protocol_is_named(method, answer, message):
    user = AtMost(1, [1, 2])
    setattr(user, method, lambda *arguments: answer)
    solver = connect(user, [1, 2, 3])
    with pytest.raises(PropagatorError, match=f"AtMost.{method}: .*{message}"):
        solver.solve([1])
    with pytest.raises(EngineError, match="connect a new instance"):
        solver.solve()
    solver.connect_propagator(AtMost(1, [1, 2]))
    solver.observe(1)
    solver.observe(2)
    assert solver.solve([1]) and not solver.solve([1, 2])


def test_misuse():
    with pytest.raises(TypeError, match="takes an instance"):
        Solver().connect_propagator(AtMost)
    with pytest.raises(TypeError, match="lacks on_assignment"):
        Solver().connect_propagator(object())
    user = AtMost(1, [1])
    solver = connect(user, [1])
    with pytest.raises(ValueError):
        solver.observe(0)
    user.propagate = lambda: solver.observe(2)
    with pytest.raises(EngineError, match="during a search"):
        solver.solve()


def test_a_search_in_slices_keeps_the_class_in_step():
    class Holes(AtMost):
        def propagate(self):
            return []

    solver = connect(Holes(3, [*range(1, 9)]), range(1, 9), itertools.combinations(range(1, 9), 5))
    solver.conf_budget(3)
    answers = [solver.solve_limited() for _ in range(100)]
    assert answers[0] is None and answers[-1] is False and True not in answers


def test_a_new_search_checks_again_a_model_that_is_fixed():
    user = AtMost(2, [1, 2])
    user.propagate = list
    solver = connect(user, [1, 2], [[1], [2]])
    assert solver.solve() and solver.solve()
    user.k = 1
    assert not solver.solve()
