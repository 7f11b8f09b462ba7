from engine import Engine

solver = Engine()
x, y = solver.new_int(0, 10**9, "x"), solver.new_int(0, 10**9, "y")
solver.post(x + 2 * y <= 14)
solver.post((x + 3 <= y) | (y + 3 <= x))
best = solver.maximize(x * y)
assert (best[x], best[y], best.optimal) == (8, 3, True)


from engine.constraints import literal_for

solver = Engine()
x, y, rushed = solver.new_int(0, 5), solver.new_int(0, 5), solver.new_bool()
solver.post(rushed >> (x + 3 <= y))
solver.post((x == 2) + (y == 2) + rushed >= 2)
assert solver.solve([literal_for(solver, x < y)])[y] == 5


from engine.constraints import cumulative, maximum

solver = Engine()
durations, demands = [3, 2, 2, 4], [2, 1, 2, 1]
starts, end = [solver.new_int(0, 20) for _ in durations], solver.new_int(0, 20)
solver.post(cumulative(starts, durations, demands, 3))
solver.post(maximum([s + d for s, d in zip(starts, durations)], end))
assert solver.minimize(end).objective == 6


best = solver.minimize(sum(starts), time_limit=60, on_solution=lambda s: print(s.objective))
assert best.optimal and best.objective == best.bound == sum(best[s] for s in starts)


from engine import any_change, imply, propagator


@propagator
def at_least_square(x, y):
    """y >= x * x, for x >= 0."""
    changes = any_change(mins=[x])
    while True:
        yield changes
        yield imply(y.ge(x.min**2))


solver = Engine()
x, y = solver.new_int(0, 100), solver.new_int(0, 50)
solver.post(at_least_square(x, y))
assert solver.maximize(x).objective == 7
