"""The shortest schedule for a job shop, in difference logic."""

from itertools import combinations

from engine import Engine
from engine.constraints import DifferenceLogic

# Each job is a sequence of steps, and a step takes one machine for some hours.
JOBS = {
    "chair": [("saw", 3), ("lathe", 2), ("paint", 2)],
    "shelf": [("saw", 2), ("paint", 1), ("lathe", 4)],
    "stool": [("lathe", 4), ("paint", 3)],
}


def schedule(jobs, eager=True):
    """The hour at which each (job, machine) step starts, and the hour at which all is done."""
    solver = Engine()
    time = DifferenceLogic(solver, eager=eager)
    hours = {(job, machine): length for job in jobs for machine, length in jobs[job]}

    def before(step, later):
        return time.ge(later, step, hours[step])

    for job in jobs:
        steps = [(job, machine) for machine, _ in jobs[job]]
        solver.post(time.ge(steps[0], "start", 0))
        for step, following in zip(steps, [*steps[1:], "end"], strict=True):
            solver.post(before(step, following))
    for one, other in combinations(hours, 2):
        if one[1] == other[1]:
            solver.post(before(one, other) | before(other, one))

    while result := solver.solve():
        best = time.values(result, zero="start")
        solver.post(time.le("end", "start", best["end"] - 1))
    return {step: best[step] for step in hours}, best["end"]


if __name__ == "__main__":
    starts, end = schedule(JOBS)
    for (job, machine), hour in sorted(starts.items(), key=lambda item: item[1]):
        print(f"{hour:2}  {job} to {machine}")
    print(f"{end:2}  done")
