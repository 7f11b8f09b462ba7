"""MiniZinc models, on engine and on any solvers that MiniZinc lists.

    python benchmarks/minizinc.py TABLE FOLDER --solver chuffed:-f --solver gecode

TABLE is tab-separated, with the columns `model`, `data` and `answer`: two paths under FOLDER, and
the optimum, SAT or UNSAT. Each instance is flattened with each solver's own library. What is timed
is the solver's process alone, start-up included. A time-out counts as twice the limit. A process
inherits its parent's peak of memory, so no peak is under about 15 MB.
"""

import compileall
import csv
import hashlib
import json
import math
import os
import re
import signal
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from harness import arguments, collect, exit_code, geometric_mean, print_table

HERE = Path(__file__).resolve().parent
OURS, PYTHON = "engine", "python"
SHOWN = "shown_objective"


class Instance(NamedTuple):
    name: str
    model: Path
    data: Path
    answer: str


class Solver(NamedTuple):
    name: str
    identifier: str  # for `minizinc --solver`
    executable: list[str]
    library: str  # a folder, or else the name of one of MiniZinc's own


def minizinc(*args):
    done = subprocess.run(["minizinc", *args], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"minizinc {' '.join(map(str, args))}: {done.stderr.strip()}")
    return done.stdout


def instances(table, folder):
    with table.open(newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            name = "-".join(Path(row["data"]).with_suffix("").parts)
            yield Instance(name, folder / row["model"], folder / row["data"], row["answer"])


# Solvers


def our_solver(folder):
    from engine.flatzinc.configuration import write_configuration

    # An installation has its bytecode. Without it, each start would compile the sources again.
    compileall.compile_dir(HERE.parent / "engine", quiet=1)
    path = write_configuration(folder)
    found = json.loads(path.read_text())
    return Solver(OURS, str(path), [found["executable"]], found["mznlib"])


def listed_solver(name):
    for listed in json.loads(minizinc("--solvers-json")):
        found = listed | listed["extraInfo"]  # which has the paths in full
        if name in (found["id"], found["id"].rpartition(".")[2]) and "executable" in found:
            command = found["executable"]
            command = [command] if isinstance(command, str) else command
            return Solver(name, name, command, found.get("mznlib", ""))
    sys.exit(f"`minizinc --solvers` lists no FlatZinc program called {name}")


def flatten(instance, solver, cache):
    """The path of the FlatZinc, which is made again only if what it was made from has changed."""
    target = cache / solver.name / f"{instance.name}.fzn"
    stamp = target.with_suffix(".digest")
    library = Path(solver.library).rglob("*.mzn") if os.path.isabs(solver.library) else ()
    sources = [instance.data, *sorted(instance.model.parent.glob("*.mzn")), *sorted(library)]
    parts = [minizinc("--version").encode(), instance.model.name.encode()]
    digest = hashlib.sha256(b"\0".join(parts + [path.read_bytes() for path in sources])).hexdigest()
    if not (target.exists() and stamp.exists() and stamp.read_text() == digest):
        print("flattening", instance.name, "for", solver.name, file=sys.stderr)
        target.parent.mkdir(parents=True, exist_ok=True)
        stamp.unlink(missing_ok=True)
        command = ["--compile", "--no-output-ozn", "--solver", solver.identifier]
        command += [instance.model, instance.data, "--fzn", target]
        try:
            minizinc(*command)
        except RuntimeError:
            if solver.name == OURS:
                raise
            minizinc(*command, "-G", "std")  # a packaged library may not fit the driver
            print(f"{instance.name}: {solver.name}'s library fails, so it has the standard one")
        target.write_text(with_objective_shown(target.read_text()))
        stamp.write_text(digest)
    return target


def with_objective_shown(text):
    """The FlatZinc with its objective among the outputs, whatever the model prints."""
    goal = re.search(r"(?:minimize|maximize) (\S+);", text.rstrip().rpartition("\n")[2])
    if goal is None:
        return text
    start = re.search(r"^(constraint|solve)\b", text, re.MULTILINE).start()
    shown = f"array [1..1] of var int: {SHOWN} :: output_array([1..1]) = [{goal[1]}];\n"
    return text[:start] + shown + text[start:]


# One run


def case(timer, instance, solver, expected, command):
    def set_limit():  # the timer outlives exec
        signal.setitimer(signal.ITIMER_PROF, timer.limit)

    with tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=errors, text=True, preexec_fn=set_limit
        )
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode == -signal.SIGPROF:
            return {"outcome": "timeout"}
        if process.returncode:
            errors.seek(0)
            sys.exit(errors.read().strip() or f"exit code {process.returncode}")
    conflicts = re.findall(r"%%%mzn-stat:? failures=(\d+)", output)
    found = {
        "seconds": usage.ru_utime + usage.ru_stime,
        "peak": usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024),
        "conflicts": int(conflicts[-1]) if conflicts else math.nan,
        "answer": answer_in(output),
    }
    if found["answer"] != expected:  # so answers that pass also agree with each other
        found |= {"outcome": "error", "error": f"WRONG ANSWER: {found['answer']}, not {expected}"}
    return found


def answer_in(output):
    lines = output.splitlines()
    if "=====UNSATISFIABLE=====" in lines:
        return "UNSAT"
    if objectives := re.findall(rf"{SHOWN} = (?:.*\[)?(-?\d+)", output):
        return objectives[-1] if "==========" in lines else f"{objectives[-1]} unproved"
    return "SAT" if "----------" in lines else "UNKNOWN"


def plan(args, folder):
    """The parameters of each run."""
    from minizinc_models import MODELS

    chosen = [
        each for each in instances(args.table, args.folder) if re.search(args.only, each.name)
    ]
    entrants = {} if args.without_engine else {OURS: (our_solver(folder), args.flags)}
    for label in args.solver:
        name, _, flags = label.partition(":")
        entrants[label] = listed_solver(name), flags
    pairs = {(each, solver.name): solver for each in chosen for solver, _ in entrants.values()}
    with ThreadPoolExecutor(args.jobs) as pool:
        made = pool.map(lambda key: flatten(key[0], pairs[key], args.cache or folder), pairs)
        paths = dict(zip(pairs, made, strict=True))
    for each in chosen:
        run = {"instance": each.name, "solver": PYTHON, "expected": each.answer}
        for label, (solver, flags) in entrants.items():
            command = [*solver.executable, "-s", *flags.split(), str(paths[each, solver.name])]
            yield run | {"solver": label, "command": command}
        if args.python and each.model.stem in MODELS:
            command = [sys.executable, HERE / "minizinc_models.py", each.model.stem, each.data]
            yield run | {"command": list(map(str, command))}


# The report


def microseconds_each(record):
    return 1e6 * record["seconds"] / (record.get("conflicts") or math.nan)


FIGURES = {
    "CPU seconds": lambda record: record["seconds"],
    "conflicts": lambda record: record.get("conflicts", math.nan),
    "µs a conflict": microseconds_each,
    "peak MB": lambda record: record.get("peak", math.nan) / 1e6,
}


def cell(record, figure):
    if record is None:
        return "-"
    return figure(record) if record["outcome"] == "done" else record["outcome"]


def report(records):
    found = {(record["instance"], record["solver"]): record for record in records}
    names, solvers = (list(dict.fromkeys(key[i] for key in found)) for i in (0, 1))
    for title, figure in FIGURES.items():
        rows = [[name, *(cell(found.get((name, s)), figure) for s in solvers)] for name in names]
        print_table([title, *solvers], rows)
    pairs = [(s, OURS) if s == PYTHON else (OURS, s) for s in solvers if s != OURS]
    rows = []
    for above, below in pairs:
        for title, figure in FIGURES.items():
            ratios = {}
            for name in names:
                both = found.get((name, above)), found.get((name, below))
                if all(each and each["outcome"] != "error" and figure(each) > 0 for each in both):
                    ratios[name] = figure(both[0]) / figure(both[1])
            if ratios:
                worst, mean = max(ratios, key=ratios.get), geometric_mean(ratios.values())
                rows.append([f"{above} / {below}", title, len(ratios), mean, ratios[worst], worst])
    if rows:
        print_table(["ratio", "of", "instances", "geometric mean", "worst", "on"], rows)


def main():
    parser = arguments(__doc__, limit=20)
    add = parser.add_argument
    add("table", type=Path, nargs="?")
    add("folder", type=Path, nargs="?")
    add("--solver", action="append", default=[], metavar="NAME[:FLAGS]", help="one to run beside")
    add("--flags", default="", help="engine's own, as in --flags=-f")
    add("--only", default="", metavar="REGEX", help="the instances whose names match")
    add("--cache", type=Path, metavar="FOLDER", help="keep the FlatZinc there, for the next run")
    add("--python", action="store_true", help="also run the models of minizinc_models.py")
    add("--without-engine", action="store_true", help="run just the others")
    args = parser.parse_args()
    if not (args.report or args.folder):
        parser.error("give a table and a folder, or --report")
    with tempfile.TemporaryDirectory() as folder:
        runs = [] if args.report else list(plan(args, Path(folder)))
        records = collect(args, case, runs, shown=("instance", "solver"))
    report(records)
    return exit_code(records)


if __name__ == "__main__":
    sys.exit(main())
