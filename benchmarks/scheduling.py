"""Job shops, resource-constrained projects and puzzles, beside Gecode and OR-Tools CP-SAT.

Every solver gets one thread, the same model and the same horizon, and must prove its optimum.
Times are CPU seconds, with building the model; Gecode's are its own figure, without MiniZinc's
flattening. A run that proves nothing counts as twice the limit.

Needs `pip install ortools`, and the `minizinc` program with Gecode.
"""

import re
import subprocess
import sys
from random import Random

from harness import arguments, collect, exit_code, geometric_mean, print_table

from engine import Engine
from engine.constraints import all_different, cumulative, no_overlap

SOLVERS = ["engine", "gecode", "cp-sat"]
SHOPS = ["8x8", "10x5", "10x10", "12x8"]  # jobs and machines
PROJECTS = ["30", "45", "60"]  # tasks
SCHEDULES = [f"shop-{size}-{seed}" for size in SHOPS for seed in (1, 2, 3)]
SCHEDULES += [f"project-{size}-{seed}" for size in PROJECTS for seed in (1, 2, 3, 4)]
PUZZLES = ["queens-40", "magic-5", "golomb-8", "costas-11"]


# A schedule is durations, precedences, and resources: a capacity with the demand of each user.


def shop(size, rng):
    """As in Taillard, "Benchmarks for Basic Scheduling Problems"."""
    jobs, machines = map(int, size.split("x"))
    routes = [machine for _ in range(jobs) for machine in rng.sample(range(machines), machines)]
    durations = [rng.randint(1, 99) for _ in routes]
    precedences = [(i - 1, i) for i in range(len(routes)) if i % machines]
    users = [{i: 1 for i, used in enumerate(routes) if used == m} for m in range(machines)]
    return durations, precedences, [(1, demands) for demands in users]


def project(size, rng):
    """Four resources, with durations and demands from 1 to 10, as in PSPLIB."""
    n = int(size)
    durations = [rng.randint(1, 10) for _ in range(n)]
    precedences = [
        (i, j) for j in range(3, n) for i in rng.sample(range(max(0, j - 12), j), rng.randint(1, 2))
    ]
    resources = []
    for _ in range(4):
        demands = {i: rng.randint(1, 10) for i in range(n) if rng.random() < 0.65}
        resources.append((rng.randint(14, 22), demands))
    return durations, precedences, resources


def check_schedule(starts, makespan, durations, precedences, resources):
    assert min(starts) >= 0
    assert max(map(sum, zip(starts, durations, strict=True))) == makespan
    assert all(starts[i] + durations[i] <= starts[j] for i, j in precedences)
    for capacity, demands in resources:
        for time in starts:
            running = [i for i in demands if starts[i] <= time < starts[i] + durations[i]]
            assert sum(demands[i] for i in running) <= capacity


# One model serves all three, through these.


class Ours:
    def __init__(self):
        self.solver = Engine(watchers="inline")
        self.new_int, self.post = self.solver.new_int, self.solver.post

    def distinct(self, items):
        self.post(all_different(items))

    def resource(self, starts, durations, demands, capacity):
        if capacity == 1:
            self.post(no_overlap(starts, durations))
        else:
            self.post(cumulative(starts, durations, demands, capacity))

    def solve(self, variables, objective, limit):
        if objective is None:
            result = self.solver.solve(time_limit=limit)
            proved = result.status.name == "SAT"
        else:
            result = self.solver.minimize(objective, time_limit=limit)
            proved = result.optimal
        values = [result[x] for x in variables] if result.status.name == "SAT" else None
        return values, {"proved": proved, "conflicts": result.stats.conflicts}


class CpSat:
    """On schedules, without its linear relaxation: it is then two or three times as fast."""

    def __init__(self):
        from ortools.sat.python import cp_model

        self.module, self.model = cp_model, cp_model.CpModel()
        self.post, self.distinct = self.model.add, self.model.add_all_different
        self.scheduling = False

    def new_int(self, low, high):
        return self.model.new_int_var(low, high, "")

    def resource(self, starts, durations, demands, capacity):
        self.scheduling = True
        pairs = zip(starts, durations, strict=True)
        tasks = [self.model.new_fixed_size_interval_var(s, d, "") for s, d in pairs]
        if capacity == 1:
            self.model.add_no_overlap(tasks)
        else:
            self.model.add_cumulative(tasks, demands, capacity)

    def solve(self, variables, objective, limit):
        if objective is not None:
            self.model.minimize(objective)
        solver = self.module.CpSolver()
        solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, limit
        if self.scheduling:
            solver.parameters.linearization_level = 0
        status = solver.solve(self.model)
        found = status in (self.module.OPTIMAL, self.module.FEASIBLE)
        values = [solver.value(x) for x in variables] if found else None
        return values, {"proved": status == self.module.OPTIMAL, "conflicts": solver.num_conflicts}


class Text:
    """A MiniZinc expression."""

    def __init__(self, text):
        self.text = text

    def __repr__(self):
        return self.text

    def __add__(self, other):
        return Text(f"({self} + {other})")

    def __sub__(self, other):
        return Text(f"({self} - {other})")

    def __le__(self, other):
        return f"{self} <= {other}"

    def __eq__(self, other):
        return f"{self} = {other}"

    __radd__ = __add__


class Gecode:
    """With its own globals. On schedules it has restarts, no-goods and weighted degrees, and
    splits the starts; in a project it first orders the tasks that clash. That is far better than
    its default search.
    """

    def __init__(self):
        self.lines = [f'include "{name}.mzn";' for name in ("alldifferent", "cumulative")]
        self.orders, self.scheduling = [], False

    def new_int(self, low, high):
        self.lines.append(f"var {low}..{high}: x{len(self.lines)};")
        return Text(f"x{len(self.lines) - 1}")

    def post(self, constraint):
        self.lines.append(f"constraint {constraint};")

    def distinct(self, items):
        self.post(f"alldifferent({items})")

    def resource(self, starts, durations, demands, capacity):
        self.post(f"cumulative({starts}, {durations}, {demands}, {capacity})")
        self.scheduling = True
        for j in range(len(starts) if capacity > 1 else 0):
            for i in range(j):
                if demands[i] + demands[j] > capacity:
                    order = self.new_int(0, 1)
                    self.orders.append(order)
                    self.post(f"{order} = 1 <-> {starts[i] + durations[i] <= starts[j]}")
                    self.post(f"{order} = 0 <-> {starts[j] + durations[j] <= starts[i]}")

    def solve(self, variables, objective, limit):
        search = f"int_search({variables}, dom_w_deg, indomain_min)"
        if self.scheduling:
            search = (
                f"seq_search([int_search({self.orders}, dom_w_deg, indomain_random), "
                f"int_search({variables}, dom_w_deg, indomain_split)])"
                " :: restart_geometric(1.5, 100)"
            )
        goal = "satisfy" if objective is None else f"minimize {objective}"
        model = [*self.lines, f"solve :: {search} {goal};", f"output [show({variables})];"]
        command = ["minizinc", "--solver", "gecode", "-s", "-p", "1", "--input-from-stdin"]
        command += ["--solver-time-limit", str(int(1000 * limit)), "--fzn-flags", "-nogoods true"]
        done = subprocess.run(command, input="\n".join(model), capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(" ".join(done.stderr.split()))
        shown = re.findall(r"^\[(.*)\]$", done.stdout, re.MULTILINE)
        values = [int(value) for value in shown[-1].split(",")] if shown else None
        proved = bool(shown) if objective is None else "=" * 10 in done.stdout
        seconds = float(re.search(r"solveTime=(\S+)", done.stdout)[1])
        return values, {"proved": proved, "seconds": seconds}


# Each model gives its variables, its objective (the last of them) or None, and a check of values.


def schedule(model, durations, precedences, resources):
    horizon = sum(durations)
    starts = [model.new_int(0, horizon - duration) for duration in durations]
    makespan = model.new_int(0, horizon)
    for i, j in precedences:
        model.post(starts[i] + durations[i] <= starts[j])
    for i in sorted(set(range(len(starts))) - {i for i, _ in precedences}):
        model.post(starts[i] + durations[i] <= makespan)
    for capacity, demands in resources:
        columns = [starts[i] for i in demands], [durations[i] for i in demands]
        model.resource(*columns, list(demands.values()), capacity)

    def check(values):
        end = max(map(sum, zip(values, durations, strict=False)))
        check_schedule(values[:-1], end, durations, precedences, resources)
        return end <= values[-1]

    return [*starts, makespan], makespan, check


def by_rules(model, variables, groups, equations=lambda x: []):
    """Post that each group is all different and each equation holds, and give the check."""
    for group in groups(variables):
        model.distinct(group)
    for equation in equations(variables):
        model.post(equation)
    return lambda x: all(len({*group}) == len(group) for group in groups(x)) and all(equations(x))


def queens(model, n):
    def groups(x):
        return [[x[i] + slope * i for i in range(n)] for slope in (0, 1, -1)]

    rows = [model.new_int(1, n) for _ in range(n)]
    return rows, None, by_rules(model, rows, groups)


def magic(model, n):
    def equations(x):
        lines = [x[i * n : i * n + n] for i in range(n)] + [x[i::n] for i in range(n)]
        lines += [x[:: n + 1], x[n - 1 : -1 : n - 1]]
        return [sum(line) == n * (n * n + 1) // 2 for line in lines]

    cells = [model.new_int(1, n * n) for _ in range(n * n)]
    return cells, None, by_rules(model, cells, lambda x: [x], equations)


def golomb(model, n):
    def groups(x):
        return [[x[j] - x[i] for j in range(n) for i in range(j)]]

    def equations(x):
        return [x[0] == 0, *[x[i - 1] + 1 <= x[i] for i in range(1, n)]]

    marks = [model.new_int(0, n * n) for _ in range(n)]
    return marks, marks[-1], by_rules(model, marks, groups, equations)


def costas(model, n):
    def groups(x):
        return [x, *[[x[i] - x[i - gap] for i in range(gap, n)] for gap in range(1, n - 1)]]

    rows = [model.new_int(1, n) for _ in range(n)]
    return rows, None, by_rules(model, rows, groups)


def build(model, instance):
    kind, size, *seed = instance.split("-")
    if seed:
        return schedule(model, *{"shop": shop, "project": project}[kind](size, Random(instance)))
    puzzle = {"queens": queens, "magic": magic, "golomb": golomb, "costas": costas}[kind]
    return puzzle(model, int(size))


def case(timer, instance, solver):
    model = {"engine": Ours, "gecode": Gecode, "cp-sat": CpSat}[solver]()
    limit, timer.limit = timer.limit, 2 * timer.limit  # each solver stops itself, with its best
    with timer:
        variables, objective, check = build(model, instance)
        values, found = model.solve(variables, objective, limit)
    assert values is None or check(values), "a wrong solution"
    if not found["proved"]:
        found["seconds"] = 2 * limit
    return found | {"objective": values[-1] if values and objective is not None else None}


def report(records, solvers):
    """Print the tables. Returns the instances on which a proved optimum was beaten or missed."""
    runs = {(record["instance"], record["solver"]): record for record in records}
    instances = list(dict.fromkeys(record["instance"] for record in records))
    rows, disputed = [], []
    for instance in instances:
        results = [runs[instance, solver] for solver in solvers]
        best = min((r["objective"] for r in results if r.get("objective")), default=None)
        if any(r.get("proved") and r["objective"] != best for r in results):
            disputed.append(instance)
        cells = [r["seconds"] if r.get("proved") else f"({r.get('objective')})" for r in results]
        rows.append([instance, best or "-", *cells])
    print_table(["Instance", "Best", *solvers], rows)
    print("\nSeconds to a proof, or in brackets the best that was found.")
    rows = []
    for solver in solvers:
        results = [runs[instance, solver] for instance in instances if instance not in PUZZLES]
        proved = f"{sum(bool(r.get('proved')) for r in results)} of {len(results)}"
        rows.append([solver, proved, geometric_mean([r["seconds"] for r in results])])
    print_table(["Scheduling", "Proved", "Geometric mean"], rows)
    if {"engine", "cp-sat"} <= set(solvers):
        pairs = [(runs[i, "engine"], runs[i, "cp-sat"]) for i in instances if i not in PUZZLES]
        proved = [pair for pair in pairs if all(run.get("proved") for run in pair)]
        for name, some in ("all", pairs), ("those that both proved", proved):
            ratio = geometric_mean([ours["seconds"] / theirs["seconds"] for ours, theirs in some])
            print(f"\nOver {name} ({len(some)}), engine takes {ratio:.2f} times CP-SAT's time.")
    return disputed


def main():
    parser = arguments(__doc__, limit=10)
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS)
    parser.add_argument("--instances", nargs="+", default=SCHEDULES + PUZZLES, metavar="NAME")
    args = parser.parse_args()
    runs = [{"instance": name, "solver": s} for name in args.instances for s in args.solvers]
    records = collect(args, case, runs)
    disputed = report(records, list(dict.fromkeys(record["solver"] for record in records)))
    for instance in disputed:
        print("FAILED: the solvers disagree on", instance)
    return exit_code(records) or int(bool(disputed))


if __name__ == "__main__":
    sys.exit(main())
