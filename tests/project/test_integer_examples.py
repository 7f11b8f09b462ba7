"""The examples over integers, run as a user would."""

import itertools
import runpy
from xml.etree import ElementTree

from support import ROOT, run_python

EXAMPLES = ROOT / "examples"


def test_the_job_shop_draws_a_schedule_with_no_overlap(tmp_path):
    done = run_python(EXAMPLES / "job_shop.py", tmp_path / "chart.svg")
    assert "makespan 55 (optimal)" in done.stdout, done.stderr
    boxes = [item.attrib for item in ElementTree.parse(tmp_path / "chart.svg").iter()]
    bars = sorted(
        (b["y"], float(b["x"]), float(b["width"])) for b in boxes if "width" in b and "y" in b
    )
    assert len(bars) == 36
    for (row, left, width), (next_row, next_left, _) in itertools.pairwise(bars):
        assert row != next_row or left + width <= next_left


def test_the_least_delay_of_the_landings():
    windows = runpy.run_path(str(EXAMPLES / "spaced.py"))["WINDOWS"]
    delays = []
    for order in itertools.permutations(windows):
        time, delay = -3, 0
        for first, last in order:
            time = max(time + 3, first)
            delay += time - first if time <= last else 1000
        delays.append(delay)
    assert f"total delay: {min(delays)}\n" in run_python(EXAMPLES / "spaced.py").stdout
