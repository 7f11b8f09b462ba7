"""Schedule a job shop in the least time, and draw its Gantt chart.

    python examples/job_shop.py [chart.svg]

The instance is Fisher and Thompson's 6 by 6 problem, whose optimum is 55.
"""

import sys
from pathlib import Path

from engine import Engine
from engine.constraints import no_overlap

JOBS = [  # each step is a machine and a duration
    [(2, 1), (0, 3), (1, 6), (3, 7), (5, 3), (4, 6)],
    [(1, 8), (2, 5), (4, 10), (5, 10), (0, 10), (3, 4)],
    [(2, 5), (3, 4), (5, 8), (0, 9), (1, 1), (4, 7)],
    [(1, 5), (0, 5), (2, 5), (3, 3), (4, 8), (5, 9)],
    [(2, 9), (1, 3), (4, 5), (5, 4), (0, 3), (3, 1)],
    [(1, 3), (3, 3), (5, 9), (0, 10), (4, 4), (2, 1)],
]
LEFT, TOP, WIDTH, ROW = 90, 40, 770, 34  # pixels


def schedule(jobs):
    """The makespan, and each step as (job, machine, start, duration)."""
    solver = Engine()
    horizon = sum(duration for steps in jobs for _, duration in steps)
    makespan = solver.new_int(0, horizon, "makespan")
    tasks, machines = [], {}
    for job, steps in enumerate(jobs):
        ready = 0
        for machine, duration in steps:
            start = solver.new_int(0, horizon)
            solver.post(start >= ready)
            ready = start + duration
            tasks.append((job, machine, start, duration))
            machines.setdefault(machine, []).append((start, duration))
        solver.post(ready <= makespan)
    for uses in machines.values():
        solver.post(no_overlap([start for start, _ in uses], [duration for _, duration in uses]))

    best = solver.minimize(makespan, on_solution=lambda found: print("found", found.objective))
    print("makespan", best.objective, "(optimal)" if best.optimal else "(not proved)")
    return best.objective, [(job, m, best[start], duration) for job, m, start, duration in tasks]


def gantt(makespan, tasks):
    rows, scale = 1 + max(machine for _, machine, _, _ in tasks), WIDTH / makespan
    bottom = TOP + rows * ROW
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {LEFT + WIDTH + 20} {bottom + 30}" '
        'font-family="sans-serif" font-size="13" text-anchor="middle">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="{LEFT + WIDTH / 2}" y="24">Jobs by machine: makespan {makespan}</text>',
    ]
    for time in range(0, makespan + 1, max(1, makespan // 10)):
        x = round(LEFT + time * scale, 1)
        parts.append(f'<path d="M{x} {TOP}V{bottom}" stroke="#ddd"/>')
        parts.append(f'<text x="{x}" y="{bottom + 18}">{time}</text>')
    for row in range(rows):
        parts.append(f'<text x="{LEFT / 2}" y="{TOP + row * ROW + 21}">machine {row}</text>')
    for job, machine, start, duration in tasks:
        x, y, width = LEFT + start * scale, TOP + machine * ROW, duration * scale
        parts.append(
            f'<rect x="{x:.1f}" y="{y + 4}" width="{width:.1f}" height="{ROW - 8}" stroke="#333" '
            f'fill="hsl({job * 137 % 360}, 65%, 78%)"/>'
        )
        parts.append(f'<text x="{x + width / 2:.1f}" y="{y + 21}">{job}</text>')
    return "\n".join([*parts, "</svg>\n"])


if __name__ == "__main__":
    path = Path(sys.argv[1] if sys.argv[1:] else "job_shop.svg")
    path.write_text(gantt(*schedule(JOBS)), encoding="utf-8")
    print("wrote", path)
