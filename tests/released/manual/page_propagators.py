from engine import Engine, each_true, imply, propagator


@propagator
def at_most(k, literals):
    chosen = set()
    rising = each_true(literals)
    while len(chosen) < k:
        chosen.add((yield rising))
    for literal in literals:
        if literal not in chosen:
            yield imply(~literal)


solver = Engine()
solver.post(at_most(1, solver.new_bools(3)))
assert len(list(solver.solutions())) == 4


from engine import Cell, fail


@propagator(rewind=False)
def within_budget(budget, prices):
    spent, rising = Cell(0), each_true(prices)
    while True:
        if spent.value > budget:
            yield fail(because=[item for item in prices if item.value])
        item = yield rising
        spent.value += prices[item]


solver = Engine(check=True)
solver.post(within_budget(5, dict(zip(solver.new_bools(3), [2, 3, 4]))))
assert len(list(solver.solutions())) == 5


from engine import check_propagator

report = check_propagator(lambda *xs: at_most(2, xs), lambda *vs: sum(vs) <= 1, [bool] * 3)
assert report.fault == "missed violation"
assert report.steps == ("decide x1", "decide x2")
