"""The examples of propagators, constraints and theories give the known answers."""

import itertools
import random
import runpy

import pytest
from support import ROOT, brute_force, random_clauses


@pytest.fixture
def run(capsys, monkeypatch):
    """Run an example as a script. Gives the lines that it prints and the names that it defines."""

    def run_example(name):
        monkeypatch.setattr("sys.argv", [name])
        names = runpy.run_path(str(ROOT / "examples" / name), run_name="__main__")
        return capsys.readouterr().out.splitlines(), names

    return run_example


def test_queens(run):
    lines, names = run("queens.py")
    assert [line.split().index("Q") for line in lines[:8]] == [0, 4, 7, 5, 2, 6, 1, 3]
    assert lines[8:] == ["92 solutions"]
    assert [len(list(names["queens"](n))) for n in range(1, 7)] == [1, 0, 0, 2, 10, 4]


def test_sudoku(run):
    lines, names = run("sudoku.py")
    rows = [line.split() for line in lines[:9]]
    boxes = [
        [rows[top + i][left + j] for i in range(3) for j in range(3)]
        for top, left in itertools.product((0, 3, 6), repeat=2)
    ]
    for group in [*rows, *zip(*rows, strict=True), *boxes]:
        assert sorted(group) == list("123456789")
    digits = itertools.chain(*rows)
    assert all(clue in (".", digit) for clue, digit in zip(names["PUZZLE"], digits, strict=True))
    assert lines[9:] == ["the only solution"]


def test_hamiltonian_cycles(run):
    lines, names = run("hamiltonian.py")
    at = {int(n): (i, j) for i, line in enumerate(lines) for j, n in enumerate(line.split())}
    for n in range(1, 65):
        (a, b), (c, d) = at[n], at[n % 64 + 1]
        assert sorted((abs(a - c), abs(b - d))) == [1, 2]
    rng = random.Random(0)
    for _ in range(30):
        graph = {v: rng.sample(range(7), rng.randint(2, 5)) for v in range(7)}
        orders = ([0, *rest] for rest in itertools.permutations(range(1, 7)))
        expected = [o for o in orders if all(o[i] in graph[o[i - 1]] for i in range(7))]
        assert sorted(names["cycles"](graph)) == expected


def shortest_schedule(jobs):
    """Try every order in which the jobs can take their next steps."""
    ends = []
    for order in set(itertools.permutations([job for job in jobs for _ in jobs[job]])):
        steps, free = {job: iter(jobs[job]) for job in jobs}, {}
        for job in order:
            machine, hours = next(steps[job])
            free[job] = free[machine] = max(free.get(job, 0), free.get(machine, 0)) + hours
        ends.append(max(free.values()))
    return min(ends)


def test_workshop(run):
    lines, names = run("workshop.py")
    jobs = names["JOBS"]
    assert lines[-1] == f"{shortest_schedule(jobs)}  done" == "11  done"
    starts, end = names["schedule"](jobs, eager=False)
    assert end == 11
    busy = [
        (user, starts[job, machine] + hour)
        for job in jobs
        for machine, hours in jobs[job]
        for hour in range(hours)
        for user in (job, machine)
    ]
    assert len(set(busy)) == len(busy) and {hour for _, hour in busy} == set(range(11))


def test_watched_clause(run):
    lines, names = run("watched_clause.py")
    assert lines == ["X Y Z", "F F F", "F F T", "F T F", "F T T", "T T F"]
    rng = random.Random(0)
    for clauses in [[[]], *(random_clauses(rng, 7, 12) for _ in range(60))]:
        assert sorted(names["models"](7, clauses)) == sorted(brute_force(7, clauses))
