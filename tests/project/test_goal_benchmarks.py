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


def test_the_examples_rules_agree_with_the_peers():
    script = (
        "from propagators import *\n"
        "problems = unlabelled(5, False, 34), unlabelled(6, True, 38), roster(4, 0)\n"
        "for problem in *problems, plans(4, [(0, 0), (1, 3), (3, 1)], 3, 0):\n"
        "    measure('x', problem, 1)"
    )
    done = run_python("-c", script, cwd=ROOT / "benchmarks")
    assert done.returncode == 0, done.stderr
    assert re.findall(r"(\d+) found", done.stdout)[:3] == ["34", "38", "1"]


def test_stated_and_automatic_reasons_give_the_same_optima():
    script = (
        "from propagator_reasons import *\n"
        "compare('simulation', functools.partial(least_cost, hours=4), 3, 1)\n"
        "compare('connectivity', functools.partial(least_largest, side=4), 3, 1)"
    )
    done = run_python("-c", script, cwd=ROOT / "benchmarks")
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("automatic / best by hand") == 2


@pytest.mark.skipif(os.name != "posix", reason="the harness needs POSIX")
def test_replays_grow_with_the_branch_unless_the_frame_is_kept():
    done = run_python(ROOT / "benchmarks/goals.py", "--goals", 100, "--wakeups", 100, 200)
    assert done.returncode == 0, done.stderr
    short, long, *kept = (float(line.split()[-1]) for line in done.stdout.splitlines()[-4:])
    assert long > 1.8 * short > 0 and kept == [0, 0]
