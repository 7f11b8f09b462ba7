"""Problems of the MiniZinc benchmarks, with the same variables and constraints, in Python.

    python benchmarks/minizinc_models.py MODEL DATA.dzn

MODEL is the name of the `.mzn` file, without its suffix. The answer is printed as a FlatZinc solver
prints it. These have no search annotations, so compare them with `engine flatzinc -f`.
"""

import re
import sys
from itertools import combinations, pairwise
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from engine import Engine, Status, weighted_sum  # noqa: E402
from engine.constraints import all_different, cumulative  # noqa: E402


def read_data(path):
    """Each integer of a data file, and each array of integers as a flat list."""
    text = re.sub(r"%.*", "", Path(path).read_text())
    data = {}
    for name, value in re.findall(r"(\w+)\s*=([^;]*)", text):
        _, bracket, cells = value.partition("[")
        data[name] = list(map(int, re.findall(r"-?\d+", cells))) if bracket else int(value)
    return data


def rows_of(cells, width):
    return [cells[i : i + width] for i in range(0, len(cells), width)]


def new_ints(solver, count, low, high):
    return [solver.new_int(low, high) for _ in range(count)]


# Each model posts its constraints, and gives the result of the search.


def golomb(solver, m):
    marks = new_ints(solver, m, 0, m * m)
    gaps = new_ints(solver, m * (m - 1) // 2, 0, m * m)
    for gap, (left, right) in zip(gaps, combinations(marks, 2), strict=True):
        solver.post(gap == right - left)
    for left, right in pairwise(marks):
        solver.post(left < right)
    solver.post(marks[0] == 0)
    solver.post(all_different(gaps))
    solver.post(gaps[0] < gaps[-1])
    return solver.minimize(marks[-1])


def costas(solver, n):
    heights = new_ints(solver, n, 1, n)
    solver.post(all_different(heights))
    rise = {}  # by the distance between two columns, and the number of the later one
    for distance in range(1, n):
        for end in range(distance + 1, n + 1):
            rise[distance, end] = x = solver.new_int(1 - n, n - 1, holes=[0])
            solver.post(x == heights[end - 1] - heights[end - 1 - distance])
        solver.post(all_different([x for (d, _), x in rise.items() if d == distance]))
    for d, end in combinations(range(3, n + 1), 2):
        solver.post(rise[d - 2, end - 1] + rise[d, end] == rise[d - 1, end - 1] + rise[d - 1, end])
    if n > 1:
        solver.post(heights[0] < heights[-1])
    return solver.solve()


def queens(solver, n):
    for (i, a), (j, b) in combinations(enumerate(new_ints(solver, n, 1, n)), 2):
        for slope in 0, 1, -1:
            solver.post(a + slope * i != b + slope * j)
    return solver.solve()


def knapsacks(solver, N, M, a, b, c, z):
    """`a` has the weights, `b` the capacities and `c` the profits, which must come to `z`."""
    packed = new_ints(solver, N, 0, 1)
    profit = solver.new_int(0, sum(c))
    solver.post(profit == weighted_sum(c, packed))
    solver.post(weighted_sum(c, packed) == z)
    for weights, capacity in zip(rows_of(a, N), b, strict=True):
        solver.post(solver.new_int(0, capacity) == weighted_sum(weights, packed))
    return solver.maximize(profit)


def open_shop(solver, n_jobs, n_machines, job_task_duration):
    horizon = sum(job_task_duration)
    starts = new_ints(solver, n_jobs * n_machines, 0, horizon)
    tasks = list(zip(starts, job_task_duration, strict=True))
    jobs = rows_of(tasks, n_machines)
    groups = [*jobs, *zip(*jobs, strict=True)]
    makespan = solver.new_int(max(sum(d for _, d in group) for group in groups), horizon)
    for group in groups:
        for (s, d), (t, e) in combinations(group, 2):
            earlier = solver.new_bool()
            solver.post(earlier >> (s + d <= t))
            solver.post(~earlier >> (t + e <= s))
        solver.post(cumulative(*zip(*group, strict=True), [1] * len(group), 1))
    for start, duration in tasks:
        solver.post(start + duration <= makespan)
    return solver.minimize(makespan)


def grid_colouring(solver, n, m):
    cells = new_ints(solver, n * m, 1, min(n, m))
    colours = solver.new_int(1, min(n, m))
    for cell in cells:
        solver.post(cell <= colours)
    for top, bottom in combinations(rows_of(cells, m), 2):
        for (a, c), (b, d) in combinations(zip(top, bottom, strict=True), 2):
            solver.post((a != b) | (b != d) | (c != d) | (a != c))
    return solver.minimize(colours)


def magic_sequence(solver, n):
    counts = new_ints(solver, n, 0, n)
    for value, count in enumerate(counts):
        solver.post(sum(x == value for x in counts) == count)
    return solver.solve()


MODELS = {
    "golomb": golomb,
    "CostasArray": costas,
    "queens": queens,
    "mknapsack_global": knapsacks,
    "openshop": open_shop,
    "GridColoring": grid_colouring,
    "magicseq": magic_sequence,
}


def main(model, path):
    solver = Engine("inline")  # as `engine flatzinc` has
    result = MODELS[model](solver, **read_data(path))
    if result.status is not Status.SAT:
        print("=====UNSATISFIABLE=====" if result.status is Status.UNSAT else "=====UNKNOWN=====")
    elif hasattr(result, "objective"):
        print(f"shown_objective = {result.objective};")
        print("----------" + "\n==========" * result.optimal)
    else:
        print("----------")
    print(f"%%%mzn-stat: failures={solver.stats.conflicts}")


if __name__ == "__main__":
    main(*sys.argv[1:])
