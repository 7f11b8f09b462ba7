"""Bruynooghe's two interleaved queens problems, with constraints that only test.

After "Enhancing a Search Algorithm to Perform Intelligent Backtracking".
"""

import engine
from engine import Engine, bound, fail, propagator


@propagator
def apart(x, y, distance):
    """Once both are bound: the values differ, and not by `distance`."""
    yield bound(x) & bound(y)
    if abs(x.value - y.value) in (0, distance):
        yield fail()


def problem(variables, values, boards=2):
    """Goals wake in the order of their posting, so the oldest conflict is found first."""
    solver = Engine()
    xs = [solver.new_var(range(values, 0, -1)) for _ in range(variables)]
    for i, x in enumerate(xs):
        for j in range(i % boards, i, boards):
            solver.post(apart(xs[j], x, (i - j) // boards))
        if i and boards > 1:
            solver.post(apart(xs[i - 1], x, 0))
    return solver, xs


if __name__ == "__main__":
    solver, _ = problem(8, 8, boards=1)
    looking_ahead = engine.Backjump(forward_checking=True, order="smallest_domain")
    engine.compare(solver, ["chronological", "backjump", looking_ahead, "cdcl"], limit=1)
