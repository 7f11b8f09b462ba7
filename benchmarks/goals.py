"""How the cost of goals grows: with the wake-ups on one branch, and with their number.

    python benchmarks/goals.py [--wakeups 2500 5000 10000] [--goals 25000 50000 100000]

A cost is linear if the figure for each wake-up, or each goal, stays level down its column.
"""

import argparse
import gc
import itertools
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from harness import peak_memory

import engine
from engine import Cell, each_true, imply, propagator, true


@propagator
def rewound(literals):
    total, rising = 0, each_true(literals)
    while True:
        total += (yield rising).value


@propagator(rewind=False)
def kept(literals):
    total, rising = Cell(0), each_true(literals)
    while True:
        literal = yield rising
        total.value += literal.value


@propagator
def implies(a, b):
    yield true(a)
    yield imply(b)


def one_branch(rule, wakeups):
    """Go down one branch, taking back every tenth decision once, as a search would."""
    solver = engine.Engine()
    literals = solver.new_bools(wakeups)
    solver.post(rule(literals))
    start = time.process_time()
    for level, literal in enumerate(literals):
        solver.decide(literal)
        if level % 10 == 9:
            solver.backjump(level)
            solver.decide(literal)
    return time.process_time() - start, solver.stats


def many_goals(count):
    """A chain of implications: refuted from end to end under assumptions, and then solved."""
    start = time.process_time()
    solver = engine.Engine()
    literals = solver.new_bools(count + 1)
    for a, b in itertools.pairwise(literals):
        solver.post(implies(a, b))
    posted = time.process_time()
    assert not solver.solve([literals[0], ~literals[-1]])
    assert solver.solve([literals[0]])[literals[-1]]
    return posted - start, time.process_time() - posted


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--wakeups", type=int, nargs="+", default=[2500, 5000, 10000])
    parser.add_argument("--goals", type=int, nargs="+", default=[25000, 50000, 100000])
    args = parser.parse_args()
    print(f"engine is {'compiled' if engine.COMPILED else 'interpreted'}")
    print("  goals  post s  solve s  us each  bytes each")
    baseline = peak_memory()
    for count in sorted(args.goals):  # so that each run sets the peak
        gc.collect()
        post, solve = many_goals(count)
        micros, size = 1e6 * (post + solve) / count, (peak_memory() - baseline) // count
        print(f"{count:7}{post:8.2f}{solve:9.2f}{micros:9.1f}{size:12}", flush=True)
    print("\nrewind  wake-ups  seconds  us each  replayed steps each")
    for rule, wakeups in itertools.product((rewound, kept), args.wakeups):
        seconds, stats = one_branch(rule, wakeups)
        micros, steps = 1e6 * seconds / stats.wakeups, stats.replayed / stats.wakeups
        print(f"{rule is rewound!s:6}{wakeups:10}{seconds:9.3f}{micros:9.1f}{steps:21.1f}")


if __name__ == "__main__":
    main()
