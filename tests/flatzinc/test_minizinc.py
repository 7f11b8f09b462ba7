"""Models through the real MiniZinc driver, against Gecode."""

import json
import os
import re
import subprocess

import pytest
from support import ROOT, require_program

from engine.cli import main
from engine.flatzinc.builtins import BUILTINS

MODELS = sorted((ROOT / "tests/flatzinc/models").glob("*.mzn"))
COMPLETE, UNSATISFIABLE = "==========", "=====UNSATISFIABLE====="
QUEENS = ROOT / "tests/flatzinc/models" / "queens.mzn"
GOLOMB = ROOT / "tests/flatzinc/models" / "golomb.mzn"


@pytest.fixture(scope="module")
def minizinc(tmp_path_factory):
    program = require_program("minizinc")
    folder = tmp_path_factory.mktemp("a 'solver' földer")
    assert main(["minizinc-config", str(folder)]) == 0

    def run(*args, solver="engine", check=True, path=folder):
        environment = os.environ | {"MZN_SOLVER_PATH": str(path)}
        # The standard decompositions, as a packaged Gecode's library may not fit the driver.
        library = ["-G", "std"] if solver == "gecode" else []
        command = [program, "--solver", solver, *library, *map(str, args)]
        done = subprocess.run(
            command, env=environment, cwd=folder, capture_output=True, text=True, timeout=300
        )
        assert not check or done.returncode == 0, done.stderr
        return done.stdout if check else done

    return run


def answer(text):
    *solutions, verdict = text.split("----------\n")
    return solutions, verdict.strip()


def write(folder, text):
    (folder / "model.mzn").write_text(text)
    return folder / "model.mzn"


@pytest.mark.parametrize("model", MODELS, ids=lambda path: path.stem)
def test_the_optimum_or_every_solution_is_gecodes(minizinc, model):
    if "imize" in model.read_text():
        flags = model, "--output-mode", "json", "--output-objective"
        ours, theirs = answer(minizinc(*flags)), answer(minizinc(*flags, solver="gecode"))
        assert json.loads(ours[0][-1])["_objective"] == json.loads(theirs[0][-1])["_objective"]
        assert ours[1] == theirs[1] == COMPLETE
    else:
        # The driver hides repeats unless told not to. An absent value has many FlatZinc forms.
        repeats = [] if "var opt" in model.read_text() else ["--non-unique"]
        ours = answer(minizinc(model, "-a", *repeats))
        theirs = answer(minizinc(model, "-a", solver="gecode"))
        assert sorted(ours[0]) == sorted(theirs[0])
        assert ours[1] == theirs[1] == (UNSATISFIABLE if model.stem == "pigeons" else COMPLETE)


def test_a_condition_is_half_reified_where_that_is_safe(minizinc):
    version = re.search(r"version (\d+)\.(\d+)\.(\d+)", minizinc("--version")).groups()
    flat = minizinc("-c", "-O-", "--output-fzn-to-stdout", QUEENS.with_stem("conditions"))
    assert ("constraint int_lin_le_imp" in flat) == (tuple(map(int, version)) < (2, 7, 1))


def declarations(pattern, ending):
    """The names and numbers of arguments of the library's predicates that end so."""
    text = "".join(path.read_text() for path in (ROOT / "engine/flatzinc/mznlib").glob(pattern))
    found = re.findall(rf"predicate (\w+)\(([^)]*)\){ending}", text)
    return {(name, arguments.count(":")) for name, arguments in found if "float" not in arguments}


def test_whatever_the_library_declares_is_implemented():
    declared = declarations("*.mzn", ";")
    assert declared <= BUILTINS.keys()
    halves = {each for each in declared if each[0].endswith("_imp")}
    assert halves == declarations("redefinitions-2.7.1.mzn", " =")


def test_the_standard_flags(minizinc):
    solutions, verdict = answer(minizinc(QUEENS, "-n", 3, "-f", "-r", 7, "-t", 200_000))
    assert (len(set(solutions)), verdict) == (3, "")
    solutions, verdict = answer(minizinc(GOLOMB, "-i", "-s", "--fixed-search"))
    assert len(solutions) > 1
    assert "17]" in solutions[-1]
    assert COMPLETE in verdict
    assert "%%%mzn-stat: failures=" in verdict


def test_a_time_limit_gives_the_best_so_far(minizinc, tmp_path):
    model = write(tmp_path, GOLOMB.read_text().replace("m = 6", "m = 13"))
    solutions, verdict = answer(minizinc(model, "-t", 4000))
    assert (len(solutions), verdict) == (1, "")


def test_floats_are_refused(minizinc, tmp_path):
    done = minizinc(write(tmp_path, "var 0.0..2.0: x; constraint x * x = 2.0;"), check=False)
    assert "=====ERROR=====" in done.stdout
    assert "floats are not supported" in done.stderr


def test_a_python_propagator_as_a_predicate(minizinc, tmp_path):
    python, model = ROOT / "examples" / "spaced.py", ROOT / "examples" / "spaced.mzn"
    declaration = "predicate spaced(array[int] of var int: xs, int: gap)"
    body = " = forall(i, j in index_set(xs) where i < j)(abs(xs[i] - xs[j]) >= gap)"
    plain = write(tmp_path, model.read_text().replace(declaration, declaration + body))
    expected = minizinc(plain, solver="gecode")
    assert COMPLETE in expected
    assert minizinc(model, "--predicates", python) == expected
    assert "unknown predicate `spaced`" in minizinc(model, check=False).stderr
    assert main(["minizinc-config", str(tmp_path), "--predicates", str(python)]) == 0
    assert minizinc(model, path=tmp_path) == expected


def test_with_no_folder_it_goes_where_minizinc_looks(tmp_path, monkeypatch):
    program = require_program("minizinc")
    for name in "HOME", "APPDATA":
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.delenv("MZN_SOLVER_PATH", raising=False)
    assert main(["minizinc-config"]) == 0
    assert list(tmp_path.rglob("engine.msc"))
    done = subprocess.run([program, "--solver", "engine", QUEENS], capture_output=True, text=True)
    assert done.stdout.count("Q") == 7
