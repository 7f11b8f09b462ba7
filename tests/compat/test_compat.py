"""engine.compat against the libraries that it stands in for."""

import inspect
import itertools
import random
import threading
from functools import partial

import dratify
import pycosat as real_pycosat
import pysat.solvers as real
import pytest
from pysat.examples import bbscan, fm, hitman, lbx, lsu, mcsls, musx, optux, rc2
from pysat.formula import CNF, WCNF, CNFPlus, IDPool
from support import brute_force, pigeonhole, random_clauses, run_python, satisfies

import engine
from engine.compat import pycosat, pysat
from engine.compat.pysat import Solver
from engine.constraints import at_most


def literals(rng, variables, most):
    chosen = rng.sample(range(1, variables + 1), rng.randint(0, most))
    return [rng.choice((1, -1)) * variable for variable in chosen]


def is_unsat(clauses, assumptions=()):
    with real.Solver(bootstrap_with=clauses) as solver:
        return not solver.solve(assumptions)


@pytest.mark.parametrize("seed", range(150))
def test_call_sequences_match_pysat(seed):
    rng = random.Random(seed)
    n = rng.randint(4, 9)
    clauses = [[1, 2]]
    ours, theirs = Solver("g4", CNF(from_clauses=clauses)), real.Solver("g4", clauses)
    for _ in range(30):
        step = rng.choice(["add", "add", "append", "solve", "limited", "phases", "probe", "enum"])
        assumed = literals(rng, n, 3)
        if step == "add":
            clauses += random_clauses(rng, n, 1)
            consistent = ours.add_clause(clauses[-1], no_return=False)
            theirs.add_clause(clauses[-1])
            assert consistent or is_unsat(clauses)
        elif step == "append":
            clauses += (more := random_clauses(rng, n, 2, sizes=(3, 4)))
            assert ours.append_formula(more) is theirs.append_formula(more) is None
        elif step == "phases":
            assert ours.set_phases(assumed) is theirs.set_phases(assumed)
        elif step == "probe":
            consistent, bound = ours.propagate(assumed)
            theirs.propagate(assumed)
            assert consistent or is_unsat(clauses, assumed)
            assert all(is_unsat(clauses, [*assumed, -literal]) for literal in bound)
        elif step == "enum" and rng.random() < 0.3:
            found = sorted(ours.enum_models(assumed))
            assert found == sorted(theirs.enum_models(assumed))
            clauses += [[-literal for literal in model] for model in found]
        elif step in ("solve", "limited"):
            call = "solve" if step == "solve" else "solve_limited"
            answer = getattr(ours, call)(assumptions=assumed)
            assert answer is getattr(theirs, call)(assumptions=assumed)
            assert ours.get_status() is theirs.get_status()
            if answer:
                model = ours.get_model()
                assert [*map(abs, model)] == [*map(abs, theirs.get_model())]
                assert satisfies(model, clauses + [[literal] for literal in assumed])
                assert ours.get_core() is None
            else:
                core = ours.get_core()
                assert core != [] and set(core or ()) <= set(assumed)
                assert is_unsat(clauses, core or ()) and ours.get_model() is None
        assert ours.nof_vars() == theirs.nof_vars()


@pytest.mark.parametrize("seed", range(100))
def test_propagate_binds_what_pysat_does(seed):
    rng = random.Random(seed)
    clauses = random_clauses(rng, 15, 22, sizes=(1, 2, 2, 2, 2, 3, 3, 3, 3, 3))
    ours, theirs = Solver(bootstrap_with=clauses), real.Solver(bootstrap_with=clauses)
    for _ in range(10):
        assumed = literals(rng, 17, 3)
        (consistent, bound), (expected, theirs_bound) = (
            solver.propagate(assumed) for solver in (ours, theirs)
        )
        assert consistent is expected
        assert not consistent or sorted(bound) == sorted(theirs_bound)


def test_propagate_keeps_what_was_learnt_and_sees_eliminated_variables():
    chain = [[-v, v + 1] for v in range(101, 110)]
    solver = Solver(bootstrap_with=[[*clause, 100] for clause in pigeonhole(7)] + chain)
    assert not solver.solve([-100])
    conflicts = solver.accum_stats()["conflicts"]
    assert solver.engine._work.kernel.eliminated.count
    consistent, bound = solver.propagate([101])
    assert consistent and sorted(bound) == list(range(101, 111))
    assert not solver.solve([-100])
    assert solver.accum_stats()["conflicts"] == conflicts


@pytest.mark.parametrize(
    ("budget", "counter"),
    [("conf_budget", "conflicts"), ("prop_budget", "propagations"), ("dec_budget", "decisions")],
)
def test_a_budget_holds_for_each_limited_call_until_it_is_off(budget, counter):
    solver = Solver(bootstrap_with=pigeonhole(7))
    getattr(solver, budget)(10)
    spent = [0]
    for _ in range(2):
        assert solver.solve_limited() is None
        assert solver.get_status() is solver.get_model() is solver.get_core() is None
        spent.append(solver.accum_stats()[counter])
    slack = 56 * (budget == "prop_budget")  # one round binds each variable at most once
    assert all(10 <= after - before <= 10 + slack for before, after in itertools.pairwise(spent))
    getattr(solver, budget)(-1)
    assert solver.solve_limited() is False


def test_an_interrupt_stands_until_it_is_cleared():
    solver = Solver(bootstrap_with=[[*clause, 1000] for clause in pigeonhole(12)])
    timer = threading.Timer(0.05, solver.interrupt)
    timer.start()
    assert solver.solve_limited([-1000], expect_interrupt=True) is None
    timer.join()
    assert solver.solve_limited([1000]) is None
    assert solver.solve([1000]) is True
    solver.clear_interrupt()
    assert solver.solve_limited([1000]) is True


def test_phases():
    solver = Solver(bootstrap_with=[[-1, 2]])
    assert solver.solve() and solver.get_model() == [-1, -2]
    solver.set_phases([1, 2, 4])
    assert solver.solve() and solver.get_model() == [1, 2, -3, 4]
    solver.set_phases([-1, -2], hard=True)
    assert solver.solve([1]) and solver.solve()
    assert solver.get_model()[:2] == [-1, -2]


def test_kept_phases_hold_through_a_long_search_and_leave_its_order_free():
    chain = [[v, v + 1] for v in range(101, 120)]
    solver = Solver("cadical195", [[*clause, 100] for clause in pigeonhole(7)] + chain)
    assert not solver.solve([-100]) and solver.engine._work.kernel.eliminated.count
    solver.set_phases(range(101, 121))
    assert solver.solve([-101, -110]) and solver.solve()
    assert solver.get_model()[100:] == list(range(101, 121))
    decisions = []
    for phases in [], range(201, 261):  # which are in no clause
        solver = Solver("mgh", pigeonhole(5))
        solver.set_phases(phases)
        assert not solver.solve()
        decisions.append(solver.accum_stats()["decisions"])
    assert decisions[1] < 5 * decisions[0]


@pytest.mark.parametrize("seed", range(60))
def test_cardinality_and_parity_match_brute_force_and_take_no_variable(seed):
    rng = random.Random(seed)
    solver, models = Solver("mc", [[7, -7]]), brute_force(7, [])
    for _ in range(5):
        (chosen,) = random_clauses(rng, 7, 1, sizes=(0, 1, 3, 5, 5, 9, 20))
        weights = [rng.randint(1, 3) for _ in chosen] if rng.random() < 0.3 else []
        k = rng.randint(len(chosen) // 2 - 1, len(chosen) + 1)
        terms = list(zip(chosen, weights or itertools.repeat(1), strict=False))
        if rng.random() < 0.3:
            solver.add_xor_clause(chosen, k % 2)
            models = [m for m in models if sum(n in m for n in chosen) % 2 == k % 2]
        else:
            consistent = solver.add_atmost(chosen, k, weights, no_return=False)
            models = [m for m in models if sum(w for n, w in terms if n in m) <= k]
            assert consistent or not models
        assumed = literals(rng, 7, 3)
        fitting = [model for model in models if set(assumed) <= set(model)]
        assert solver.get_model() in fitting if solver.solve(assumed) else not fitting
    assert solver.nof_vars() == 7 and sorted(solver.enum_models()) == sorted(models)


def test_the_proof_checks():
    with pysat.Glucose4(pigeonhole(5), with_proof=True) as solver:
        assert not solver.solve()
        lines = solver.get_proof()
    assert lines[-1] == "0"
    formula = dratify.parse_dimacs(CNF(from_clauses=pigeonhole(5)).to_dimacs())
    assert dratify.check_proof(formula, "\n".join(lines) + "\n").ok
    assert Solver().get_proof() is None


def test_projection_cardinality_and_parity_match_pysat():
    formula = CNFPlus()
    formula.append([1, 2, 5])
    formula.append([[1, 2, -3, 4], 2], is_atmost=True)
    for projection in [], [4, 2]:
        ours, theirs = Solver("mc", formula), real.Solver("mc", formula)
        assert sorted(ours.enum_models([], projection)) == sorted(
            theirs.enum_models([], projection)
        )
    assert Solver("mc", [[1], [2], [3]]).add_atmost([1, 2, 3], 2, no_return=False) is False
    solver = Solver()
    solver.add_xor_clause([1, -2])
    solver.add_atmost([1, 2], 4, weights=[2, 3])
    assert list(solver.enum_models()) == [[-1, -2]]


def test_a_propagator_in_one_line():
    solver = Solver(bootstrap_with=[[1, 2, 3]])
    solver.engine.post(at_most(1, map(solver.engine.literal, [1, 2, 3])))
    assert solver.propagate([2]) == (True, [2, -1, -3])
    assert sorted(solver.enum_models()) == [[-1, -2, 3], [-1, 2, -3], [1, -2, -3]]


def test_a_pool_is_kept_in_step_as_pysat_keeps_it():
    def story(module):
        pool = IDPool()
        with module.Solver("cadical300", [[1], [2, 3]], sync_with=pool) as solver:
            solver.add_clause([-pool.id("fresh")])
            yield pool.id("fresh"), pool.id("unused"), solver.solve(), len(solver.get_model())
            solver.add_clause([9])
            yield solver.solve_limited(), pool.id("after a search")
            solver.add_clause([12])
            solver.sync_vpool()
            yield pool.id("on request")
            solver.sync_vars()
            yield solver.nof_vars()
            solver.attach_vpool(other := IDPool())
            yield other.id("another pool")
            with pytest.raises(TypeError):
                solver.attach_vpool([])

    expected = [(4, 5, True, 5), (True, 10), 13, 13, 14]
    assert list(story(pysat)) == list(story(real)) == expected


def test_as_in_pysat_other_solvers_leave_a_pool_alone():
    pool = IDPool()
    with pytest.warns(RuntimeWarning, match="sync_with is ignored"):
        solver = Solver("g4", [[1]], sync_with=pool)
    assert solver.solve() and pool.top == 0
    with pytest.raises(NotImplementedError, match="only Cadical300"):
        solver.attach_vpool(pool)


@pytest.mark.parametrize("options", [{"incr": True}, {"warm_start": True}])
def test_options_for_speed_change_no_answer(options):
    rng = random.Random(4)
    clauses = random_clauses(rng, 8, 14, sizes=[2, 3])
    with Solver("g4", clauses, **options) as ours:
        for _ in range(50):
            assumed = literals(rng, 8, 4)
            expected = bool(brute_force(8, clauses + [[number] for number in assumed]))
            assert ours.solve_limited(assumed, expect_interrupt=True) is expected


def test_every_name_of_pysat_is_here_or_says_that_it_is_left_out():
    for name, method in vars(real.Solver).items():
        if callable(method) and not name.startswith("_"):
            ours = getattr(Solver, name)
            if "args" in inspect.signature(ours).parameters:
                with pytest.raises(NotImplementedError, match=f"leaves out {name}"):
                    ours(Solver())
            else:
                expected = set(inspect.signature(method).parameters) - {"kwargs"}
                assert expected <= set(inspect.signature(ours).parameters)
    names = {k: v for k, v in vars(real.SolverNames).items() if not k.startswith("_")}
    assert {k: getattr(pysat.SolverNames, k) for k in names} == names
    with pytest.raises(NotImplementedError, match="leaves out the options"):
        Solver().configure({"seed": 1})
    for name, kind in vars(real).items():
        if isinstance(kind, type) and hasattr(kind, "solve") and name != "Solver":
            assert getattr(pysat, name)([[1], [-1, -2]]).solve([2]) is False


def test_mistakes_and_deletion():
    with pytest.raises(pysat.NoSuchSolverError):
        Solver("nonesuch")
    with pytest.raises(TypeError, match="colour"):
        Solver(colour=True)
    with Solver(bootstrap_with=[[1]], use_timer=True) as solver:
        with pytest.raises(ValueError, match="0 is not a literal"):
            solver.append_formula([[-1], [2, 0]])
        assert solver.solve() and (solver.nof_vars(), solver.nof_clauses()) == (1, 1)
        assert 0 <= solver.time() <= solver.time_accum()
    assert solver.get_model() is solver.nof_vars() is solver.accum_stats() is None
    with pytest.raises(engine.EngineError, match="deleted"):
        solver.solve()
    solver.new(bootstrap_with=[[-1]])
    assert solver.solve() and solver.get_model() == [-1]


def test_neither_library_is_imported():
    code = "import sys, engine.compat.pysat, engine.compat.pycosat; print(*sys.modules)"
    modules = set(run_python("-c", code).stdout.split())
    assert "engine.compat.pysat" in modules and not {"pysat", "pycosat"} & modules


def weighted(rng, variables, hard, soft):
    formula = WCNF()
    formula.extend(random_clauses(rng, variables, hard, sizes=(3,)))
    for clause in random_clauses(rng, variables, soft, sizes=(1, 2, 2)):
        formula.append(clause, weight=rng.randint(1, 6))
    return formula


def cost(formula, model):
    pairs = zip(formula.soft, formula.wght, strict=True)
    return sum(weight for clause, weight in pairs if not satisfies(model, [clause]))


@pytest.mark.parametrize("seed", range(24))
def test_rc2_finds_the_optimum(seed, monkeypatch):
    rng = random.Random(seed)
    formula = weighted(rng, 9, 15, 40) if seed < 18 else weighted(rng, 30, 60, 80)
    if seed < 18:
        optimum = min(cost(formula, model) for model in brute_force(9, formula.hard))
    else:
        optimum = cost(formula, rc2.RC2(formula.copy()).compute())
    monkeypatch.setattr(rc2, "Solver", Solver)
    kind = rc2.RC2Stratified if seed % 3 == 0 else rc2.RC2
    tricks = dict.fromkeys(["adapt", "exhaust", "minz", "trim"], seed % 2)
    with kind(formula.copy(), solver="mc" if seed % 5 == 0 else "g3", **tricks) as maxsat:
        model = maxsat.compute()
        assert isinstance(maxsat.oracle, Solver)
        assert satisfies(model, formula.hard) and maxsat.cost == cost(formula, model) == optimum


@pytest.mark.parametrize("seed", range(10))
def test_musx_finds_a_true_mus(seed, monkeypatch):
    clauses = random_clauses(random.Random(seed), 20, 160, sizes=(3,))
    monkeypatch.setattr(musx, "Solver", Solver)
    with musx.MUSX(CNF(from_clauses=clauses).weighted(), verbosity=0) as extractor:
        assert isinstance(extractor.oracle, Solver)
        mus = [clauses[place - 1] for place in extractor.compute()]
    assert is_unsat(mus)
    assert not any(is_unsat(mus[:i] + mus[i + 1 :]) for i in range(len(mus)))


def corrections(kind, formula):
    with kind(formula) as finder:
        for found in finder.enumerate():
            finder.block(found)
            yield sorted(found)


def hitting_sets(name, formula):
    sets = [[abs(number) for number in clause] for clause in formula.soft]
    with hitman.Hitman(sets, solver=name, htype="sat") as finder:
        yield from map(sorted, finder.enumerate())


def smallest_muses(formula):
    with optux.OptUx(formula) as finder:
        yield from map(sorted, finder.enumerate())


def fu_malik(formula):
    with fm.FM(formula, verbose=0) as maxsat:
        yield maxsat.compute(), maxsat.cost


def linear_search(formula):
    formula.wght = [1] * len(formula.soft)
    maxsat = lsu.LSU(formula)
    yield maxsat.solve(), maxsat.cost


def backbone(formula):
    with bbscan.BBScan(CNF(from_clauses=formula.hard + formula.soft[:7])) as finder:
        yield from finder.compute()


PROGRAMS = {
    "LBX": partial(corrections, lbx.LBX),
    "MCSls": partial(corrections, mcsls.MCSls),
    "Hitman on MiniSat": partial(hitting_sets, "mgh"),
    "Hitman on CaDiCaL": partial(hitting_sets, "cd19"),
    "OptUx": smallest_muses,
    "FM": fu_malik,
    "LSU": linear_search,
    "BBScan": backbone,
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_more_of_pysats_programs_give_the_same_results(name, monkeypatch):
    def results():
        return [sorted(PROGRAMS[name](weighted(random.Random(s), 7, 6, 14))) for s in (1, 2, 4)]

    def ours(*args, **kwargs):
        made.append(Solver(*args, **kwargs))
        return made[-1]

    expected, made = results(), []
    for module in bbscan, fm, hitman, lbx, lsu, mcsls, optux, rc2:
        monkeypatch.setattr(module, "Solver", ours)
    assert results() == expected and any(expected) and made


@pytest.mark.parametrize("seed", range(100))
def test_pycosat_agrees(seed):
    rng = random.Random(seed)
    clauses, variables = random_clauses(rng, 7, rng.randint(0, 22)), rng.choice((0, 3, 9))
    models = sorted(real_pycosat.itersolve(clauses, vars=variables))
    assert sorted(pycosat.itersolve(map(iter, clauses), vars=variables)) == models
    assert pycosat.solve(clauses, variables) in (models or ["UNSAT"])


@pytest.mark.parametrize("library", [pycosat, real_pycosat])
def test_pycosat_edges(library):
    assert library.solve([]) == [] and list(library.itersolve([])) == [[]]
    assert library.solve([[]]) == "UNSAT"
    assert library.solve([[3]]) == [-1, -2, 3]
    assert library.solve(pigeonhole(10), prop_limit=100) == "UNKNOWN"
    assert list(library.itersolve(pigeonhole(10), prop_limit=100)) == []
    assert len(list(itertools.islice(library.itersolve([], vars=80), 3))) == 3
    for bad, error in (
        ([[0]], ValueError),
        ([["1"]], TypeError),
        ([1], TypeError),
        (None, TypeError),
    ):
        for function in library.solve, library.itersolve:
            with pytest.raises(error):
                function(bad)
