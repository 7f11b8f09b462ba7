"""`engine solve --jobs N` against `--jobs 1` in wall time, and a simulation of many workers.

The measured runs are whole commands, start-up included, with bytecode cached as after an install.
N serial runs at once, against one alone, show what this machine's cores are worth: a speed-up
beyond that comes from the cubes taking less work than the serial search.

The simulation runs the real coordinator and workers in one process, one turn at a time, and lays
the measured turns side by side. It counts the coordinator's time, but no start-up and no network.
"""

import heapq
import json
import math
import os
import pickle
import re
import resource
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import median
from time import perf_counter

from harness import arguments, collect, exit_code, geometric_mean, print_table
from instances import add_corpus_arguments, check_answer, listed

import engine
from engine.formats import read_dimacs
from engine.parallel.coordinator import Coordinator
from engine.parallel.searches import job_for
from engine.parallel.worker import Worker

ROOT = Path(__file__).resolve().parent.parent
RANDOM = "uuf250"  # the family that is repeated, and that shows what the cores are worth
SIMULATED = "uuf250|longmult15"


def start(*args):
    command = [sys.executable, "-m", "engine", "solve", *map(str, args)]
    return subprocess.Popen(command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)


def command(path, answer, jobs, at_once, limit):
    """`seconds` is wall time here, and `work` the CPU time of all processes."""
    begun = perf_counter()
    runs = [start(path, "--json", "--jobs", jobs, "--time-limit", limit) for _ in range(at_once)]
    outputs = [run.communicate()[0] for run in runs]
    seconds = perf_counter() - begun
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    for found in map(json.loads, outputs):
        if found["status"] == "UNKNOWN":
            return {"outcome": "timeout", "seconds": 2 * limit, "work": math.nan}
        check_answer(list(read_dimacs(path)), answer, found["model"])
    return {"seconds": seconds, "work": usage.ru_utime + usage.ru_stime}


class SimulatedPool:
    """Runs each task when it is submitted, and gives its outcome at the time that it would end."""

    def __init__(self, job, size):
        self.size = size
        self.idle = [Worker(job) for _ in range(size)]
        self.ending = []
        self.now = self.work = 0.0
        self.mark = perf_counter()

    def lap(self):
        earlier, self.mark = self.mark, perf_counter()
        return self.mark - earlier

    def submit(self, task):
        self.now += self.lap()
        worker = self.idle.pop()
        reply = worker.run(task)
        seconds = self.lap()
        self.work += seconds
        heapq.heappush(self.ending, (self.now + seconds, id(worker), worker, task, reply))

    def collect(self, timeout):
        end, _, worker, task, reply = heapq.heappop(self.ending)
        self.now = max(self.now + self.lap(), end)
        self.idle.append(worker)
        return task, pickle.loads(reply)


def simulation(path, answer, workers):
    """One worker stands for the serial search."""
    formula = read_dimacs(path)
    if workers == 1:
        begun = perf_counter()
        result = engine.solve(formula)
        seconds = work = perf_counter() - begun
        model = result.model if result else None
    else:
        job = job_for(formula, (), None, False, "cdcl", 0, "inline")
        pool = SimulatedPool(job, workers)
        model, _ = next(Coordinator(job).search(pool, math.inf), (None, None))
        seconds, work = pool.now, pool.work
    check_answer(list(formula), answer, model)
    return {"seconds": seconds, "work": work}


def case(timer, path, answer, simulated, jobs, at_once, limit):
    if simulated:
        return simulation(path, answer, jobs)
    return command(path, answer, jobs, at_once, limit)


class Medians:
    """Of the repeats of each run."""

    def __init__(self, records):
        self.runs = defaultdict(list)
        for record in records:
            if record["outcome"] != "error":
                self.runs[record["path"], record["jobs"], record["at_once"]].append(record)
        self.paths = sorted({path for path, _, _ in self.runs})
        self.counts = sorted({jobs for _, jobs, _ in self.runs} - {1})

    def __call__(self, figure, path, jobs=1, at_once=1):
        values = [record.get(figure, math.nan) for record in self.runs[path, jobs, at_once]]
        return median(values or [math.nan])

    def gains(self, path, jobs):
        """The speed-up, and the work as a multiple of the serial search's."""
        speed_up = self("seconds", path) / self("seconds", path, jobs)
        return [speed_up, self("work", path, jobs) / self("work", path)]

    def label(self, path):
        runs = [record for key in self.runs if key[0] == path for record in self.runs[key]]
        late = ", a time-out" * any(record["outcome"] == "timeout" for record in runs)
        return f"{Path(path).name.partition('.cnf')[0][:30]} ({runs[0]['answer']}{late})"

    def table(self, title, head, cells):
        """A row for each file, and their geometric mean for each folder."""
        rows = []
        for folder in dict.fromkeys(Path(path).parent for path in self.paths):
            own = [[self.label(p), *cells(p)] for p in self.paths if Path(p).parent == folder]
            _, *columns = zip(*own, strict=True)
            means = [geometric_mean(v for v in column if not math.isnan(v)) for column in columns]
            rows += [*own, [f"**{folder.name}**, geometric mean", *means]]
        print_table([title, *head], rows)


def report(records):
    times = Medians(record for record in records if not record["simulated"])
    for n in times.counts:
        times.table(
            "Measured, with start-up",
            ["--jobs 1, s", f"--jobs {n}, s", "Speed-up", "CPU time, times serial"],
            lambda path, n=n: [times("seconds", path, k) for k in (1, n)] + times.gains(path, n),
        )
        worths = [n * times("seconds", p) / times("seconds", p, 1, n) for p in times.paths]
        if worths := [worth for worth in worths if not math.isnan(worth)]:
            worth = geometric_mean(worths)
            print(f"\n{n} serial runs at once get through {worth:.2f} times the work of one alone.")
    turns = Medians(record for record in records if record["simulated"])
    if turns.paths:
        turns.table(
            "SIMULATION, from measured cube times",
            ["Serial, s"] + [f"{n}: {what}" for n in turns.counts for what in ("speed-up", "work")],
            lambda path: (
                [turns("seconds", path)] + [g for n in turns.counts for g in turns.gains(path, n)]
            ),
        )


def planned(args, rows):
    for row in rows:
        path = str(Path(row["path"]).resolve())
        kinds = []
        if RANDOM in row["file"]:
            kinds += [(False, 1, 1), (False, args.cores, 1)] * args.repeat
            kinds.insert(1, (False, 1, args.cores))
        elif row["speed_set"] and (args.only or row["file"].startswith("application")):
            kinds += [(False, 1, 1), (False, args.cores, 1)]
        if re.search(args.simulate, row["file"]):
            kinds += [(True, workers, 1) for workers in (1, *args.workers)]
        for kind in kinds:
            run = dict(zip(("simulated", "jobs", "at_once"), kind, strict=True))
            yield {"path": path, "answer": row["answer"], **run, "limit": args.time_limit}


def main():
    parser = arguments(__doc__, limit=20)
    add_corpus_arguments(parser)
    add = parser.add_argument
    add("--cores", type=int, default=2, help="the N of --jobs N (%(default)s)")
    add("--repeat", type=int, default=3, help=f"runs of each {RANDOM} file (%(default)s)")
    add("--simulate", metavar="REGEX", default=SIMULATED, help="these files (%(default)s)")
    add("--workers", type=int, nargs="+", default=[16, 256], help="to simulate (%(default)s)")
    args = parser.parse_args()
    runs = list(planned(args, listed(parser, args)))
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = folder
        start(ROOT / "examples/factor.cnf", "--jobs", 2, "--time-limit", 0.5).communicate()
        records = collect(args, case, runs)
    report(records)
    return exit_code(records)


if __name__ == "__main__":
    sys.exit(main())
