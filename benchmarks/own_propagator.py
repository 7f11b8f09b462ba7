"""A copy of the library's linear propagator, compiled in a user's package, beside the original.

    python benchmarks/own_propagator.py --items 26

Both solve the same knapsacks by the same steps, so the times differ only if the library has
privileges. It needs Cython, setuptools and a C compiler.
"""

import argparse
import importlib
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from random import Random

import engine
from engine import Engine
from engine.lowlevel import View

LIBRARY = Path(engine.__file__).parent / "constraints"
SETUP = """\
from pathlib import Path

import engine
from Cython.Build import cythonize
from setuptools import setup

setup(
    ext_modules=cythonize(
        "mine/linear.py",
        include_path=[str(Path(engine.__file__).parent.parent)],
        compiler_directives={"language_level": 3, "infer_types": True, "cdivision": True},
    )
)
"""


def build(folder):
    """Make the package `mine` in a folder, as docs/lowlevel.md says, and import its module."""
    package = folder / "mine"
    package.mkdir()
    (package / "__init__.py").touch()
    for name in ("linear.py", "linear.pxd"):
        shutil.copy(LIBRARY / name, package)
    (folder / "setup.py").write_text(SETUP)
    command = [sys.executable, "setup.py", "--quiet", "build_ext", "--inplace"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)
    sys.path.insert(0, str(folder))
    module = importlib.import_module("mine.linear")
    assert not module.__file__.endswith(".py")
    return module


def knapsacks(module, items, seed):
    """The best profit within five capacities, the conflicts, and the CPU time."""
    rng, solver = Random(seed), Engine()
    packed = solver.new_bools(items)
    profits, total = [rng.randint(10, 99) for _ in packed], solver.new_int(0, 99 * items)
    views = [View(item) for item in packed]
    for _ in range(5):
        weights = [rng.randint(10, 99) for _ in packed]
        solver.post(module.sum_at_most(list(zip(weights, views, strict=True)), sum(weights) // 2))
    gains = [(-profit, view) for profit, view in zip(profits, views, strict=True)]
    solver.post(module.sum_at_most([*gains, (1, View(total))], 0, coarse=True))
    start = time.process_time()
    best = solver.maximize(total)
    seconds = time.process_time() - start
    assert best.optimal
    assert best.objective == sum(p for p, item in zip(profits, packed, strict=True) if best[item])
    return best.objective, solver.stats.conflicts, seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--items", type=int, default=26)
    parser.add_argument("--repeats", type=int, default=3, help="the least time is shown")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    if not engine.COMPILED:
        sys.exit("a compiled propagator needs the compiled engine")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        modules = importlib.import_module("engine.constraints.linear"), build(Path(folder))
        runs = [[knapsacks(m, args.items, args.seed) for m in modules] for _ in range(args.repeats)]
    ours, copy = (min(each) for each in zip(*runs, strict=True))
    for name, (profit, conflicts, seconds) in ("library", ours), ("copy", copy):
        print(f"{name:8} profit {profit}, {conflicts} conflicts, {seconds:.3f} s")
    print(f"the copy takes {copy[2] / max(ours[2], 1e-9):.2f} times as long")
    return ours[:2] != copy[:2]


if __name__ == "__main__":
    sys.exit(main())
