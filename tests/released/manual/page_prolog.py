import engine
from engine import CDCL, Backjump, Chronological, Engine, bound, fail, propagator


@propagator
def differ(x, y):
    yield bound(x) & bound(y)
    if x.value == y.value:
        yield fail()


solver = Engine()
vertex = {i: solver.new_var(["red", "green"]) for i in range(1, 7)}
for a, b in (1, 3), (2, 5), (2, 6), (3, 6), (3, 4):
    solver.post(differ(vertex[a], vertex[b]))

assert solver.solve(strategy="chronological").stats.decisions == 16
stats = solver.solve(strategy="backjump").stats
assert (stats.decisions, stats.backjumps, stats.skipped) == (15, 1, 2)


pearl = Engine()
x, y, z = pearl.new_bools(3)
pearl.add_clauses([[~x, y], [~x, ~z]])
answers = pearl.solutions(strategy=Chronological(order=[z, y, x]))
assert [a.model for a in answers] == [
    [-1, 2, 3],
    [-1, -2, 3],
    [1, 2, -3],
    [-1, 2, -3],
    [-1, -2, -3],
]

green_first = Backjump(values=lambda variable: ["green"])
assert solver.solve(strategy=green_first)[vertex[1]] == "green"


looking_ahead = Backjump(forward_checking=True, order="smallest_domain")
assert solver.solve(strategy=looking_ahead).stats.decisions == 1


table = engine.compare(solver, ["chronological", "backjump", looking_ahead, CDCL(learn="last_uip")])
assert all(row.same_solutions for row in table.rows)
