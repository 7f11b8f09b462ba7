import engine

result = engine.solve([[1, 2], [-1], [-2, 3]])
assert result.model == [-1, 2, 3]


from engine import Engine, Status

solver = Engine()
rain, sprinkler, wet = (solver.new_bool(name) for name in ("rain", "sprinkler", "wet"))
solver.add_clause([~rain, wet])
solver.add_clauses([[~sprinkler, wet], [rain, sprinkler]])

result = solver.solve()
assert result.status is Status.SAT and result[wet]


result = solver.solve(assumptions=[~wet])
assert not result and result.core == [int(~wet)]
assert solver.solve(assumptions=[~rain])[sprinkler]


assert len(list(solver.solutions())) == 3
assert sorted(solution[rain] for solution in solver.solutions(over=[rain])) == [False, True]


from itertools import combinations

hard = Engine("inline")
pigeons = [hard.new_bools(14) for _ in range(15)]  # one more than there are holes
hard.add_clauses(pigeons)
for hole in zip(*pigeons):
    hard.add_clauses([~a, ~b] for a, b in combinations(hole, 2))

result = hard.solve(time_limit=0.3, progress=lambda stats: print(stats.conflicts, "conflicts"))
assert result.status is Status.UNKNOWN


solver = Engine()
solver.add_clauses([[-1, 8, -2], [-1, -3], [2, 3, 4], [-4, -5], [5, 6], [7, -4, -6]])
solver.decide(-7)
solver.decide(-8)
conflict = solver.decide(1)

for record in solver.trail:  # a decision has sublevel 0 and no reason
    print(record.literal, record.level, record.sublevel, record.reason)

lesson = solver.analyze(conflict, cut="first_uip")
assert (sorted(map(int, lesson.clause)), lesson.level) == ([-4, 7], 1)
assert sorted(map(int, solver.analyze(conflict, cut="last_uip").clause)) == [-1, 7, 8]

solver.backjump(lesson.level)
solver.add_clause(lesson.clause)
assert solver.literal(4).value is False
