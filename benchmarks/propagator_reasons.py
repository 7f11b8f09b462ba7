"""What automatic reasons cost: two examples as they are, and with reasons written by hand.

    python benchmarks/propagator_reasons.py [--rosters 4] [--grids 40] [--repeat 3]

Times are CPU seconds to a proved optimum, added up over the seeds, and the optima must agree. The
ratio is the time with no `because` over that of the fastest version that states its reasons.
"""

import argparse
import functools
import gc
import math
import operator
import random
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from propagator_peers import widened

import engine
from engine import Cell, any_change, each_true, fail, imply, propagator
from examples import districts, staffing


@propagator(rewind=False)
def stated_queues(staff, calls, patience, widen):
    cuts = any_change(maxes=staff)
    while True:
        yield cuts
        most = [x.max for x in staff]
        for hours, total in enumerate(staffing.waits(most, calls), 1):
            if total > patience:
                bounds = enumerate(most[:hours])
                if widen:
                    bounds = widened(most, calls, patience, staffing.MOST)
                yield fail([staff[hour].le(desks) for hour, desks in bounds])
                break


@propagator(rewind=False)
def stated_connected(seat, inside, neighbours, each_part):
    """One flood from the seat. It blames the border of all that is cut off, or of each part."""
    losses, open_squares = any_change(maxes=inside.values()), Cell(inside.keys() - {seat})
    while True:
        yield losses
        unseen = {square for square in open_squares.value if inside[square].value is not False}
        open_squares.value = set(flood(seat, unseen, neighbours)[1:])
        while unseen:
            if each_part:
                part = set(flood(unseen.pop(), unseen, neighbours))
            else:
                part, unseen = unseen, None
            border = {near for square in part for near in neighbours[square]} - part
            because = [~inside[square] for square in border]
            for square in part:
                yield imply(~inside[square], because)


@propagator(rewind=False)
def stated_cut_off(seat, inside, neighbours):
    """The example's own floods, with just the border of a part as its reason."""
    square_of = {~literal: square for square, literal in inside.items()}
    losses = each_true(square_of)
    while True:
        lost, linked = square_of[(yield losses)], {seat}
        for start in neighbours[lost]:
            if start in linked or inside[start].value is False:
                continue
            if part := districts.cut_off(start, linked, inside, neighbours):
                border = {near for square in part for near in neighbours[square]}.difference(part)
                because = [~inside[square] for square in border]
                for square in part:
                    yield imply(~inside[square], because)


def flood(start, unseen, neighbours):
    reached = [start]
    for square in reached:
        for near in neighbours[square]:
            if near in unseen:
                unseen.remove(near)
                reached.append(near)
    return reached


def least_cost(rule, seed, hours=9):
    rng = random.Random(seed)
    wages, calls = [rng.randrange(3, 10) for _ in range(hours)], staffing.forecast(hours, 5, seed)
    staff = staffing.cheapest(wages, calls, staffing.PATIENCE, rule)
    assert max(staffing.waits(staff, calls)) <= staffing.PATIENCE
    return sum(map(operator.mul, wages, staff))


def least_largest(rule, seed, side=5):
    rng, neighbours = random.Random(seed), districts.grid(side, side)
    people = [[rng.randrange(1, 100) for _ in range(side)] for _ in range(side)]
    seats = rng.sample(sorted(neighbours), 4)
    largest, plan = districts.divide(people, seats, rule)
    for seat in seats:
        part = {square for square in plan if plan[square] == seat}
        assert set(flood(seat, part - {seat}, neighbours)) == part
        assert sum(people[r][c] for r, c in part) <= largest
    return largest


RULES = {
    "simulation": {
        "automatic": staffing.short_queues,
        "hours so far": functools.partial(stated_queues, widen=False),
        "widened": functools.partial(stated_queues, widen=True),
    },
    "connectivity": {
        "automatic": districts.connected,
        "same floods": stated_cut_off,
        "one border": functools.partial(stated_connected, each_part=False),
        "each border": functools.partial(stated_connected, each_part=True),
    },
}


def compare(name, optimum, seeds, repeat):
    seconds, answers = {}, set()
    for version, rule in [*RULES[name].items()] * repeat:
        gc.collect()
        start = time.process_time()
        answers.add(tuple(optimum(rule, seed) for seed in range(seeds)))
        seconds[version] = min(time.process_time() - start, seconds.get(version, math.inf))
    assert len(answers) == 1, f"the versions disagree: {answers}"
    times = "  ".join(f"{version} {taken:.3f}" for version, taken in seconds.items())
    ratio = seconds.pop("automatic") / min(seconds.values())
    print(f"{name:13}{times}  automatic / best by hand {ratio:.2f}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rosters", type=int, default=4, help="how many staffing problems")
    parser.add_argument("--grids", type=int, default=40, help="how many districting problems")
    parser.add_argument("--repeat", type=int, default=3, help="runs, of which the best counts")
    args = parser.parse_args()
    print(f"engine is {'compiled' if engine.COMPILED else 'interpreted'}")
    compare("simulation", least_cost, args.rosters, args.repeat)
    compare("connectivity", least_largest, args.grids, args.repeat)


if __name__ == "__main__":
    main()
