"""A user's package compiles against the `.pxd`, and its goals answer as the library's do."""

import os
import shutil
import sysconfig

import pytest
from support import ROOT, run_python

import engine


def test_a_compiled_copy_of_the_linear_propagator_takes_the_same_steps():
    if not engine.COMPILED:
        pytest.skip("compiled code needs the compiled engine")
    compiler = (sysconfig.get_config_var("CC") or "cl").split()[0]
    if not shutil.which(compiler) and not os.environ.get("CI"):
        pytest.skip("there is no C compiler")
    script = ROOT / "benchmarks/own_propagator.py"
    done = run_python(script, "--items", "12", "--repeats", "1", CFLAGS="-O0 -g0")
    assert done.returncode == 0, done.stdout + done.stderr
    ours, copy, _ = (line.split()[1:4] for line in done.stdout.splitlines())
    assert ours == copy
