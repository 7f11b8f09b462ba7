"""How a checkout chooses between compiled modules and their sources."""

import shutil

import pytest
from support import ROOT, run_python

from engine import _build

pytestmark = pytest.mark.contract


@pytest.fixture
def package(tmp_path):
    """A checkout with one hot module, as a finished build leaves it."""
    package = tmp_path / "engine"
    package.mkdir()
    shutil.copy(ROOT / "engine" / "_build.py", package)
    (package / "__init__.py").write_text("from engine._build import COMPILED")
    (package / "hot.py").write_text("import cython\nassert not cython.compiled")
    for path in tmp_path / "setup.py", package / "hot.pxd", package / f"hot{_build.SUFFIX}":
        path.touch()
    (package / _build.STAMP).write_text(_build.digest(package))
    return package


def run_in(package, code):
    return run_python("-c", code, cwd=package.parent, ENGINE_INTERPRETED="0")


def test_the_engine_neither_imports_cython_nor_stands_in_for_it():
    code = "import sys, engine; assert engine.solve([[1]]); print(*sys.modules)"
    for interpreted in "0", "1":
        modules = run_python("-c", code, ENGINE_INTERPRETED=interpreted).stdout.lower().split()
        assert "engine" in modules and "cython" not in modules


def test_a_finished_build_is_used(package):
    assert run_in(package, "import engine; print(engine.COMPILED)").stdout == "True\n"


def test_a_module_that_has_lost_its_declarations_runs_from_source(package):
    (package / "hot.pxd").unlink()
    (package / "hot.py").write_text("print('source')")
    done = run_in(package, "import engine.hot")
    assert done.stdout == "source\n" and "do not match its sources" in done.stderr


def test_a_module_that_has_moved_is_found_only_in_its_new_place(package):
    for suffix in ".py", ".pxd":
        (package / f"hot{suffix}").rename(package / f"moved{suffix}")
    assert run_in(package, "import engine.moved; assert not engine.COMPILED").returncode == 0
    assert "No module named 'engine.hot'" in run_in(package, "import engine.hot").stderr


def test_a_build_removes_the_extensions_that_it_would_not_make(package):
    (package / f"old{_build.SUFFIX}").touch()
    _build.remove_stale_extensions(package, package)
    assert [path.name for path in package.glob(f"*{_build.SUFFIX}")] == [f"hot{_build.SUFFIX}"]
