"""`engine.compare` and `engine compare`."""

import json
import random
from dataclasses import replace

import pytest
from support import brute_force, pigeonhole, random_clauses, require_program

from engine import Chronological, Engine, EngineError, Status, compare
from engine.cli import main
from engine.comparing.table import judged


def test_the_table_tells_order_from_set(capsys):
    table = compare([[-1, 2], [-1, -3]], ["chronological", Chronological(values="reversed")])
    first, second = table.rows
    assert first.solutions == second.solutions[::-1]
    assert (second.same_solutions, second.same_order) == (True, False)
    last = capsys.readouterr().out.splitlines()[-1].split()
    assert last[:3] + last[-2:] == ["Chronological(values='reversed')", "SAT", "5", "yes", "no"]


def test_disagreement_is_told_from_a_run_cut_short():
    whole = compare([[1, 2]], quiet=True).rows[0]
    fewer = replace(whole, solutions=whole.solutions[:2])
    assert judged(fewer, whole).same_solutions is False
    assert judged(replace(fewer, complete=False), whole).same_solutions is None
    assert judged(replace(fewer, complete=False), whole).same_order is True


def test_no_row_helps_another():
    solver = Engine()
    solver.add_clauses(pigeonhole(4))
    one, other = compare(solver, {"one": "cdcl", "other": "cdcl"}, quiet=True).rows
    assert (one.status, other.strategy, other.same_solutions) == (Status.UNSAT, "other", True)
    assert one.conflicts == other.conflicts > 0


def test_swi_prolog_takes_the_same_steps():
    require_program("swipl")
    rng = random.Random(0)
    formulas = [random_clauses(rng, 9, count, (2, 3, 3, 3)) + [[9, -9]] for count in (9, 20, 30)]
    for clauses in [*formulas, pigeonhole(3), [[1], []], [[1], [-1]]]:
        ours, prolog = compare(clauses, ["chronological"], prolog=True, quiet=True).rows
        assert replace(prolog, strategy=ours.strategy, seconds=ours.seconds) == ours
        assert len(prolog.solutions) == (clauses in formulas and len(brute_force(9, clauses)))


def test_limits_apply_to_every_row():
    require_program("swipl")
    for row in compare([[1, 2, 3]], limit=2, prolog=True, quiet=True).rows:
        assert (len(row.solutions), row.complete) == (2, False)
    for row in compare(pigeonhole(13), time_limit=0.05, prolog=True, quiet=True).rows:
        assert (row.status, row.same_solutions) == (Status.UNKNOWN, None)


def test_prolog_is_refused_with_the_reason(monkeypatch, tmp_path):
    require_program("swipl")
    solver = Engine()
    solver.new_int(0, 3)
    with pytest.raises(ValueError, match="only clauses over Booleans"):
        compare(solver, prolog=True)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(EngineError, match="apt install swi-prolog-nox"):
        compare([[1]], prolog=True)


def test_names_never_reach_prolog():
    require_program("swipl")
    solver = Engine()
    solver.add_clause([solver.new_bool("it's). :- halt(3). %")])
    assert compare(solver, prolog=True, quiet=True).rows[-1].solutions == [(True,)]


def test_the_command(tmp_path, capsys):
    path = tmp_path / "f.cnf"
    path.write_text("p cnf 4 2\n-1 2 0\n-1 -3 0\n")
    assert main(["compare", str(path), "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)["rows"]
    assert [(row["strategy"], row["solutions"], row["same_solutions"]) for row in rows] == [
        (name, 10, True) for name in ("chronological", "backjump", "cdcl")
    ]
