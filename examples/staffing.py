"""The cheapest staffing of a help desk for which a simulation keeps the queues short.

The simulation is ordinary Python. More staff never lengthen a queue, so if it fails with the most
staff that the search still allows, the whole branch fails. The reason is the bounds that it read.
"""

import random

from engine import Engine, any_change, fail, propagator

WAGES = [7, 5, 4, 4, 5, 6, 8, 9]  # in each hour
MOST, RATE = 7, 3  # desks, and the calls that each answers in an hour
PATIENCE = 60  # the hours for which callers may wait, in all


def forecast(hours, days, seed=0):
    """For each hour, the calls that arrive on each day."""
    rng = random.Random(seed)
    return [[rng.randrange(5, 20) for _ in range(days)] for _ in range(hours)]


def waits(staff, calls):
    """The hours that callers have waited, after each hour of the day."""
    queues, total = [0] * len(calls[0]), 0
    for desks, arriving in zip(staff, calls, strict=True):
        queues = [max(0, q + a - RATE * desks) for q, a in zip(queues, arriving, strict=True)]
        total += sum(queues)
        yield total


@propagator(rewind=False)
def short_queues(staff, calls, patience):
    cuts = any_change(maxes=staff)
    while True:
        yield cuts
        # The hours after a failure are never read, so they stay out of the reason.
        if any(total > patience for total in waits((x.max for x in staff), calls)):
            yield fail()


def cheapest(wages, calls, patience, rule=short_queues):
    """The staff for each hour, or None if the desks are too few."""
    solver = Engine()
    staff = [solver.new_int(0, MOST) for _ in wages]
    solver.post(rule(staff, calls, patience))
    best = solver.minimize(sum(wage * x for wage, x in zip(wages, staff, strict=True)))
    return [best[x] for x in staff] if best else None


if __name__ == "__main__":
    calls = forecast(len(WAGES), days=5)
    staff = cheapest(WAGES, calls, PATIENCE)
    print("hour  wage  calls  staff  waited")
    for hour, waited in enumerate(waits(staff, calls)):
        print(f"{9 + hour:4}  {WAGES[hour]:4}  {sum(calls[hour]):5}  {staff[hour]:5}  {waited:6}")
    print(f"the least cost is {sum(w * x for w, x in zip(WAGES, staff, strict=True))}")
