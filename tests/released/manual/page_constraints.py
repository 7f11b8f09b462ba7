from engine import Engine
from engine.constraints import all_different, at_most

solver = Engine()
colours = [solver.new_var(["red", "green", "blue"]) for _ in range(3)]
solver.post(all_different(colours))
solver.post(at_most(0, [colours[0].eq("red"), colours[2].eq("blue")]))
assert len(list(solver.solutions())) == 3


from engine.constraints import weighted_at_least, weighted_at_most

solver = Engine()
packed = solver.new_bools(4)
solver.post(weighted_at_most(10, [5, 4, 6, 3], packed))  # kilograms
solver.post(weighted_at_least(90, [10, 40, 30, 50], packed))  # worth
result = solver.solve()
assert [result[item] for item in packed] == [False, True, False, True]


from engine.constraints import lex_less, table

solver = Engine()
day, hour = solver.new_var(["Mon", "Tue"]), solver.new_int(0, 23)
solver.post(table([day, hour], [("Mon", 9), ("Mon", 14), ("Tue", 11)]))
solver.post(lex_less([10], [hour]))
assert sorted((s[day], s[hour]) for s in solver.solutions()) == [("Mon", 14), ("Tue", 11)]


from engine.constraints import literal_for

solver = Engine()
rain, cold, snow = solver.new_bools(3)
solver.post((rain & cold) >> snow)  # one clause
mild = literal_for(solver, ~cold & ~snow)
assert not solver.solve([mild, snow])
assert len(list(solver.solutions())) == 7


from engine.constraints import Theory


def overlap(intervals):
    return all(low <= high for low, _ in intervals for _, high in intervals)


solver = Engine()
meeting = Theory(solver, overlap)
ann, bob, cat = (meeting.atom(free) for free in [(9, 11), (12, 15), (10, 13)])
solver.post(bob & (ann | cat))
assert meeting.facts(solver.solve()) == [(12, 15), (10, 13)]


from engine.constraints import DifferenceLogic

solver = Engine()
time = DifferenceLogic(solver)
solver.post(time.ge("dry", "wash", 40) & time.ge("fold", "dry", 60))
assert time.values(solver.solve()) == {"wash": 0, "dry": 40, "fold": 100}
assert not solver.solve([time.le("fold", "wash", 99)])
