"""What the benchmarks share: each run has a process of its own, and leaves a line of JSON.

A case is a function at the top level of a benchmark. It prepares what it needs, does the work that
counts inside `with timer:`, checks the outcome, and returns a dict of whatever it wants recorded:

    def case(timer, size):
        items = list(range(size))
        with timer:
            total = sum(items)
        return {"total": total}

    records = collect(args, case, [{"size": 10}, {"size": 100}])

A record has the case's parameters and findings, and these:

    outcome    "done", "timeout" or "error", the last with a message in `error`
    seconds    this process's CPU time inside the timer, or twice the limit if not done
    peak       the most resident bytes while inside the timer
    grown      `peak`, less what was resident when the timer started

Importing this module puts the checkout on the path, so a benchmark measures the code beside it.
"""

import argparse
import gc
import inspect
import json
import math
import os
import platform
import re
import resource
import runpy
import signal
import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

STATUS = Path("/proc/self/status")
PATIENCE = 20  # times the CPU limit, in wall time, for a run that is stuck and uses no CPU


class Timer:
    """At its limit the system ends the process with SIGPROF, which stops C code as well."""

    def __init__(self, limit):
        self.limit = limit
        self.figures = {}

    def __enter__(self):
        gc.collect()
        with suppress(OSError):
            Path("/proc/self/clear_refs").write_text("5")  # Linux then forgets the peak so far
        self.before = peak_memory()
        signal.setitimer(signal.ITIMER_PROF, self.limit)
        self.start = cpu_time()
        return self

    def __exit__(self, *error):
        seconds = cpu_time() - self.start
        signal.setitimer(signal.ITIMER_PROF, 0)
        peak = peak_memory()
        self.figures = {"seconds": seconds, "peak": peak, "grown": peak - self.before}


def cpu_time():
    usage = resource.getrusage(resource.RUSAGE_SELF)  # process_time is coarse while a timer is set
    return usage.ru_utime + usage.ru_stime


def peak_memory():
    if STATUS.exists():  # ru_maxrss would include the parent's peak
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", STATUS.read_text())[1])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # bytes, on macOS


def measure(case, parameters, limit):
    """The record of one run of a case, in a new process."""
    request = json.dumps([inspect.getfile(case), case.__name__, parameters, limit])
    record = {**parameters, "outcome": "timeout", "seconds": 2 * limit}
    try:
        done = subprocess.run(
            [sys.executable, __file__],
            input=request,
            capture_output=True,
            text=True,
            timeout=PATIENCE * limit + 600,
        )
    except subprocess.TimeoutExpired:
        return record | {"outcome": "error", "error": "it hung"}
    if done.returncode == 0:
        return record | {"outcome": "done"} | json.loads(done.stdout.splitlines()[-1])
    if done.returncode == -signal.SIGPROF:
        return record
    message = done.stderr.strip().rpartition("\n")[2] or f"exit code {done.returncode}"
    return record | {"outcome": "error", "error": message}


def serve():
    script, name, parameters, limit = json.load(sys.stdin)
    timer = Timer(limit)
    found = runpy.run_path(script)[name](timer, **parameters) or {}
    print("\n" + json.dumps(timer.figures | found), flush=True)
    os._exit(0)  # taking a large solver apart is slow, and of no interest


def arguments(description, limit=60):
    """A parser with the flags that `collect` reads."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--time-limit", type=float, default=limit, help="CPU seconds for a run (%(default)s)")
    add("--jobs", type=int, default=1, help="runs at a time; more than 1 disturbs the times")
    add("--save", metavar="FILE", help="write each record there, as a line of JSON")
    add("--report", metavar="FILE", help="run nothing, and report the records saved there")
    return parser


def collect(args, case, runs, shown=()):
    """The records of a case for each dict of parameters, in order, or those of `--report`.

    A line of progress has the parameters that are `shown`, or else all of them.
    """
    if args.report:
        setting, *records = map(json.loads, Path(args.report).read_text().splitlines())
        print(*setting.values(), sep="; ")
        return records
    setting = describe_setting(args.time_limit)
    print(*setting.values(), sep="; ", flush=True)
    records, runs = [], list(runs)
    pool = ThreadPoolExecutor(args.jobs)
    try:
        with open(args.save or os.devnull, "w", buffering=1) as saved:
            print(json.dumps(setting), file=saved)
            measured = pool.map(lambda run: measure(case, run, args.time_limit), runs)
            for run, record in zip(runs, measured, strict=True):
                records.append(record)
                print(json.dumps(record), file=saved)
                place = f"[{len(records)}/{len(runs)}]"
                print(place, *map(run.get, shown or run), "->", summary(record), file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)
    return records


def describe_setting(limit):
    import engine

    mode = "compiled" if engine.COMPILED else "INTERPRETED"
    processor = platform.processor() or platform.machine()
    with suppress(OSError, TypeError):
        processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[1]
    return {
        "engine": f"engine {engine.__version__}, {mode}",
        "python": f"Python {platform.python_version()}",
        "processor": processor,
        "limit": f"limit {limit:g} s",
    }


def summary(record):
    if record["outcome"] == "done":
        return f"{record['seconds']:.3f} s"
    return record.get("error", record["outcome"])


def exit_code(records):
    """1 if any run failed, after naming each one. A time-out is no failure."""
    failed = [record for record in records if record["outcome"] == "error"]
    for record in failed:
        print("FAILED:", json.dumps(record))
    return int(bool(failed))


def geometric_mean(values):
    values = [max(value, 1e-6) for value in values]
    return statistics.geometric_mean(values) if values else math.nan


def print_table(head, rows):
    """A Markdown table, with floats to three figures."""
    cells = [[cell_text(cell) for cell in row] for row in [head, *rows]]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    print()
    for first, *rest in cells:
        padded = [first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]
        print("|", " | ".join(padded), "|")


def cell_text(cell):
    if isinstance(cell, float):
        return "-" if math.isnan(cell) else f"{cell:,.0f}" if cell >= 100 else f"{cell:#.3g}"
    return f"{cell:,}" if isinstance(cell, int) else str(cell)


if __name__ == "__main__":
    serve()
