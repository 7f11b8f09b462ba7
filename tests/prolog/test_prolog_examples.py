"""The two Prolog examples, against their papers and against brute force."""

import itertools
import random
import runpy
from pathlib import Path

from engine.prolog import solve, variables

EXAMPLES = Path(__file__).parents[2] / "examples"
sat = runpy.run_path(str(EXAMPLES / "prolog_sat.py"))["sat"]
colour = runpy.run_path(str(EXAMPLES / "prolog_colouring.py"))["colour"]


def initials(values):
    return "".join(str(value)[0] for value in values)


def test_howe_and_kings_answer_order():
    x, y, z = xs = variables(3)
    answers = solve(sat([[(False, x), (True, y)], [(False, x), (False, z)]], xs))
    assert [initials(answer[xs]) for answer in answers] == ["FTT", "FFT", "TTF", "FTF", "FFF"]


def test_sat_gives_the_brute_force_models_in_order():
    rng = random.Random(0)
    for _ in range(60):
        clauses = [
            [(rng.random() < 0.5, rng.randrange(6)) for _ in range(rng.randint(1, 4))]
            for _ in range(rng.randint(1, 12))
        ]
        rows = (list(row[::-1]) for row in itertools.product([True, False], repeat=6))
        models = [row for row in rows if all(any(row[i] == p for p, i in c) for c in clauses)]
        xs = variables(6)
        goal = sat([[(polarity, xs[i]) for polarity, i in clause] for clause in clauses], xs)
        assert [answer[xs] for answer in solve(goal)] == models


def test_the_colouring_trace_of_robbins_et_al():
    trace, xs = [], variables(6)

    def log(event, vertex, detail):
        trace.append(f"{vertex}{detail[0]}" if event == "try" else f"jump{detail}")

    edges = [(1, 3), (2, 5), (2, 6), (3, 6), (3, 4)]
    answers = solve(colour(xs, ["red", "green"], edges, log))
    assert initials(next(answers)[xs]) == "rggrrr"
    assert " ".join(trace) == "1r 2r 3r 3g 4r 5r 5g 6r 6g jump[2, 3] jump[1, 2] 2g 3r 3g 4r 5r 6r"
    assert [initials(answer[xs]) for answer in answers] == ["grrggg"]


def test_colouring_gives_the_brute_force_colourings_in_order():
    rng = random.Random(0)
    for _ in range(30):
        edges = rng.sample(list(itertools.combinations(range(1, 7), 2)), rng.randint(5, 12))
        rows = map(list, itertools.product("rgb", repeat=6))
        proper = [row for row in rows if all(row[a - 1] != row[b - 1] for a, b in edges)]
        xs = variables(6)
        assert [answer[xs] for answer in solve(colour(xs, list("rgb"), edges))] == proper
