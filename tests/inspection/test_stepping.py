"""Stepping by hand, on the worked conflicts of the literature."""

import pytest

from engine import Engine, EngineError

# Clauses and decisions; then the clause and the level of the first UIP, and of the last.
WORKED = {
    "Robbins, King and Howe, Figure 9": (
        [[-1, 8, -2], [-1, -3], [2, 3, 4], [-4, -5], [5, 6], [7, -4, -6]],
        [-7, -8, 1],
        ([-4, 7], 1),
        ([-1, 7, 8], 2),
    ),
    "p to u": (
        [[-1, 2], [-3, 4], [-5, -6], [-2, -5, 6]],
        [1, 3, 5],
        ([-2, -5], 1),
        ([-1, -5], 1),
    ),
    "x1 to x8": (
        [[-1, 2, -4], [-1, -2, 3], [-3, -4], [4, 5, 6], [-5, 7], [-6, 7, -8]],
        [1, 8, -7],
        ([-1, -4], 1),
        ([-1, 7, -8], 2),
    ),
    "watched literals": (
        [
            [1, 4],
            [1, -3, -8],
            [1, 8, 12],
            [2, 11],
            [-7, -3, 9],
            [-7, 8, -9],
            [7, 8, -10],
            [7, 10, -12],
        ],
        [-1, 3, -2, 7],
        ([-3, -7, 8], 2),
        ([1, -3, -7], 2),
    ),
}


@pytest.fixture(params=["generator", "inline"])
def solver(request):
    return Engine(request.param)


def reach_conflict(solver, clauses, decisions):
    solver.add_clauses(clauses)
    *earlier, conflict = [solver.decide(literal) for literal in decisions]
    assert earlier == [None] * len(earlier) and conflict is not None
    return conflict


@pytest.mark.parametrize("name", WORKED)
def test_worked_conflicts(solver, name):
    clauses, decisions, first, last = WORKED[name]
    conflict = reach_conflict(solver, clauses, decisions)
    for cut, (clause, level) in (("last_uip", last), ("first_uip", first)):
        lesson = solver.analyze(conflict, cut=cut)
        assert (sorted(map(int, lesson.clause)), lesson.level) == (sorted(clause), level)
    solver.backjump(lesson.level)
    solver.add_clause(lesson.clause)
    assert (solver.level, lesson.clause[0].value) == (lesson.level, True)


@pytest.mark.parametrize("name", WORKED)
def test_implication_records(solver, name):
    clauses, decisions, *_ = WORKED[name]
    reach_conflict(solver, clauses, decisions)
    true, level, sublevel = set(), 0, 0
    for record in solver.trail:
        literal = int(record.literal)
        if record.reason is None:
            assert literal == decisions[level]
            level, sublevel = level + 1, 0
        else:
            reason, sublevel = set(map(int, record.reason)), sublevel + 1
            assert reason in map(set, clauses) and {n for n in reason if -n not in true} == {
                literal
            }
        assert (record.level, record.sublevel) == (level, sublevel)
        true.add(literal)
    assert level == len(decisions)


@pytest.mark.parametrize("at_once", [True, False])
def test_the_order_of_propagation(solver, at_once):
    clauses = [[2, 3, 1, 4, 5], [1, 2, -3], [1, -2], [-1, 4], [-1]]
    for batch in [clauses] if at_once else [[clause] for clause in clauses]:
        solver.add_clauses(batch)
    assert [(int(r.literal), r.level) for r in solver.trail] == [(-1, 0), (-2, 0), (-3, 0)]


def test_steps_out_of_turn_are_refused(solver):
    conflict = reach_conflict(solver, *WORKED["p to u"][:2])
    with pytest.raises(EngineError, match="backjump"):
        solver.decide(7)
    with pytest.raises(EngineError, match="another engine"):
        Engine().analyze(conflict)
    for level in (-1, 4, 2**70):
        with pytest.raises(ValueError, match="cannot backjump"):
            solver.backjump(level)
    solver.backjump(1)
    with pytest.raises(EngineError, match="undone"):
        solver.analyze(conflict)
    with pytest.raises(ValueError, match="already"):
        solver.decide(-2)
    assert solver.solve([-1])


def test_a_clause_added_deep_down_propagates_after_a_backjump():
    solver = Engine()
    solver.add_clauses([[-1, 2], [1, 3]])
    solver.decide(4)
    solver.add_clause([-2])
    solver.backjump(0)
    assert [solver.literal(number).value for number in (1, 2, 3)] == [False, False, True]
