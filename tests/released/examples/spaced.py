"""One integer propagator, used from Python and from MiniZinc.

    python examples/spaced.py
    minizinc --solver engine --predicates examples/spaced.py examples/spaced.mzn

Aircraft land on one runway, each in its window and at least three minutes from any other.
"""

from engine import Engine, each_change, imply, propagator
from engine.formats.flatzinc import predicate

WINDOWS = [(0, 20), (1, 6), (2, 9), (2, 20), (8, 12), (9, 20)]


@predicate
@propagator
def spaced(xs, gap):
    """Any two of the integers are at least `gap` apart."""
    changes = each_change(xs)
    while True:
        yield changes
        for i, x in enumerate(xs):
            first, last = x.max - gap + 1, x.min + gap - 1  # too near, wherever x ends up
            for y in xs[:i] + xs[i + 1 :]:
                if first <= y.min <= last:
                    yield imply(y.ge(last + 1))
                if first <= y.max <= last:
                    yield imply(y.le(first - 1))


if __name__ == "__main__":
    solver = Engine()
    landings = [solver.new_int(*window) for window in WINDOWS]
    solver.post(spaced(landings, 3))
    best = solver.minimize(sum(t - w[0] for t, w in zip(landings, WINDOWS, strict=True)))
    print("landings:", [best[landing] for landing in landings])
    print("total delay:", best.objective)
