"""Programs written against release 0.1.0 still work. `released/` holds a frozen copy of them."""

import ast
import importlib
import shutil
import subprocess
import sys

import pytest
from support import ROOT, environment, require_program, run_python

RELEASED = ROOT / "tests" / "released"
SCRIPTS = sorted([*RELEASED.glob("examples/*.py"), *RELEASED.glob("manual/*.py")])
MODULES = [line for line in (RELEASED / "modules.txt").read_text().splitlines() if line[0] != "#"]


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_a_script_runs_with_no_warning(script, tmp_path):
    shutil.copytree(RELEASED / "examples", tmp_path / "examples")
    done = run_python(script, cwd=tmp_path, PYTHONWARNINGS="error")
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Warning" not in done.stderr  # one in a finaliser or a worker leaves the exit code alone


@pytest.mark.parametrize("module", MODULES)
def test_a_module_imports(module):
    importlib.import_module(module)


def pinned(path):
    """Each name or flag, with the text of its arguments. That is empty if it takes none."""
    lines = [line.partition("(") for line in path.read_text().splitlines()]
    return {name: bracket + rest for name, bracket, rest in lines}


def parameters(text):
    """The positional names, the keyword names, the defaults, and whether it has * and **."""
    args = ast.parse(f"def f{text}: pass").body[0].args
    positional = [each.arg for each in args.posonlyargs + args.args]
    keywords = [each.arg for each in args.args + args.kwonlyargs]
    pairs = [*zip(positional[::-1], args.defaults[::-1], strict=False)]
    pairs += zip([each.arg for each in args.kwonlyargs], args.kw_defaults, strict=True)
    defaults = {name: ast.unparse(value) for name, value in pairs if value}
    return positional, set(keywords), defaults, (bool(args.vararg), bool(args.kwarg))


def takes_every_call_of(old, new):
    if not old or old in (new, "(*args, **kwargs)"):  # such a method only ever raised
        return True
    if not new:
        return False
    positional, keywords, defaults, (star, stars) = parameters(old)
    now_positional, now_keywords, now_defaults, (now_star, now_stars) = parameters(new)
    return (
        now_positional[: None if star else len(positional)] == positional
        and keywords <= now_keywords
        and defaults.items() <= now_defaults.items()
        and {*now_positional, *now_keywords} - {*positional, *keywords} <= set(now_defaults)
        and star <= now_star
        and stars <= now_stars
    )


def test_every_name_and_flag_is_there_and_takes_the_same_calls():
    """`test_public.py` holds the present list to the code."""
    old, new = (
        pinned(RELEASED / "public_names.txt"),
        pinned(ROOT / "tests/project/public_names.txt"),
    )
    assert [name for name in old if name not in new] == []
    assert [name for name in old if not takes_every_call_of(old[name], new[name])] == []


@pytest.mark.parametrize(
    ("old", "new", "fits"),
    [
        ("(a, b=1)", "(a, b=1, c=2, *, d=None)", True),
        ("(a, *, b=1)", "(a=0, b=1)", True),
        ("(a, b=1)", "(a, c=2, b=1)", False),
        ("(a, b=1)", "(a, b=2)", False),
        ("(a, b=1)", "(a, *, b=1)", False),
        ("(a)", "(a, /)", False),
        ("(a)", "(a, *, b)", False),
        ("(*a)", "(b=1, *a)", False),
        ("(**a)", "()", False),
        ("()", "", False),
    ],
)
def test_a_changed_signature_would_be_seen(old, new, fits):
    assert takes_every_call_of(old, new) == fits


def test_the_minizinc_configuration_still_solves(tmp_path):
    program, examples = require_program("minizinc"), RELEASED / "examples"
    folder = shutil.copytree(RELEASED / "minizinc", tmp_path / "solver")
    paths = {"FOLDER": folder, "ROOT": ROOT, "EXAMPLES": examples, "PYTHON": sys.executable}
    for file in [path for path in folder.rglob("*") if path.is_file()]:
        text = file.read_text()
        for name, path in paths.items():
            text = text.replace(f"@{name}@", str(path))
        file.write_text(text)
    (folder / "engine-solver" / "launch").chmod(0o755)

    def solve(model, *flags, solver="engine"):
        command = [program, "--solver", solver, *flags, model]
        variables = environment(MZN_SOLVER_PATH=str(folder))
        done = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stderr
        assert done.stdout.endswith("==========\n")
        return done.stdout

    solve(examples / "spaced.mzn")
    # The frozen library turns these globals into predicates that the engine must still know.
    model = tmp_path / "globals.mzn"
    model.write_text("""
        include "globals.mzn";
        array[1..4] of var 1..4: next;
        array[1..4] of var 1..4: previous;
        constraint all_different(next) /\\ circuit(next) /\\ inverse(next, previous);
        constraint cumulative(next, [2, 1, 1, 1], [1, 2, 1, 2], 2);
        constraint disjunctive(previous, [1, 1, 1, 1]);
        constraint table(next[1..2], [| 2, 4 | 4, 1 | 4, 3 | 3, 1 |]);
    """)
    ours, theirs = solve(model, "-a"), solve(model, "-a", "-G", "std", solver="gecode")
    assert sorted(ours.splitlines()) == sorted(theirs.splitlines())
