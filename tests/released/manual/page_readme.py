from engine import Engine, each_true, imply, propagator


@propagator
def at_most(k, literals):
    chosen = set()  # an ordinary local: it rewinds on a backjump
    rising = each_true(literals)
    while len(chosen) < k:
        chosen.add((yield rising))  # suspended until one more becomes true
    for literal in literals:
        if literal not in chosen:
            yield imply(~literal)  # explained by what this generator has seen


solver = Engine()
a, b, c = solver.new_bools(3)
solver.add_clause([a, b])
solver.post(at_most(1, [a, b, c]))
for solution in solver.solutions():
    print(solution[a], solution[b], solution[c])
