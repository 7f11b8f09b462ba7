"""The benchmarks of goals run, and their solvers agree. No speed is asserted."""

import os
import re

import pytest
from support import ROOT, run_python


def test_the_rules_count_alike_in_every_solver():
    script = (
        "from propagators import *\n"
        "for problem in queens(6), latin(8, 0.6, 0), tours(8, 3, 0): measure('x', problem, 1)"
    )
    done = run_python("-c", script, cwd=ROOT / "benchmarks")
    assert done.returncode == 0, done.stderr
    assert re.findall(r"(\d+) found", done.stdout)[:2] == ["4", "1"]


@pytest.mark.skipif(os.name != "posix", reason="the harness needs POSIX")
def test_replays_grow_with_the_branch_unless_the_frame_is_kept():
    done = run_python(ROOT / "benchmarks/goals.py", "--goals", 100, "--wakeups", 100, 200)
    assert done.returncode == 0, done.stderr
    short, long, *kept = (float(line.split()[-1]) for line in done.stdout.splitlines()[-4:])
    assert long > 1.8 * short > 0 and kept == [0, 0]
