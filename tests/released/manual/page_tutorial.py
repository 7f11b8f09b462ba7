from engine import Engine, complete, fail, propagator


@propagator
def at_most_1(k, literals):
    yield complete()
    if sum(literal.value for literal in literals) > k:
        yield fail()


def count_solutions(at_most):
    solver = Engine()
    solver.post(at_most(2, solver.new_bools(8)))
    return sum(1 for _ in solver.solutions())


assert count_solutions(at_most_1) == 1 + 8 + 28


from engine import each_true, imply


@propagator
def at_most_2(k, literals):
    chosen = set()
    rising = each_true(literals)  # a stream: each yield gives one more true literal
    while len(chosen) < k:
        chosen.add((yield rising))
    for literal in literals:
        if literal not in chosen:
            yield imply(~literal)  # a conflict, if the literal is true already


assert count_solutions(at_most_2) == 37


solver = Engine()
a, b, c = (solver.new_bool(name) for name in "abc")
solver.post(at_most_2(2, [a, b, c]))
solver.decide(a)
solver.decide(b)
binding = solver.trail[-1]
assert binding.literal is ~c
assert set(binding.reason) == {~a, ~b, ~c}  # as a clause


from engine import check_propagator


def check(at_most, k=2):
    return check_propagator(lambda *xs: at_most(k, xs), lambda *vs: sum(vs) <= k, [bool] * 4)


assert check(at_most_1) and not check(at_most_1).complete  # sound, but it prunes nothing
assert check(at_most_2) and check(at_most_2).complete  # it prunes all that can be pruned


report = check(at_most_2, k=-1)
assert not report
print(report)


from engine import Cell


@propagator(rewind=False)
def at_most_3(k, literals):
    chosen = Cell(())  # writing chosen.value is undone; so keep a tuple, not a list
    rising = each_true(literals)
    while True:
        if len(chosen.value) > k:
            yield fail(because=chosen.value)
        elif len(chosen.value) == k:
            for literal in literals:
                if literal.value is None:
                    yield imply(~literal, because=chosen.value)
        literal = yield rising
        chosen.value += (literal,)


assert count_solutions(at_most_3) == 37
assert all(check(at_most_3, k).complete for k in range(4)) and check(at_most_3, -1)


from engine import PropagatorError


@propagator
def at_most_4(k, literals):
    chosen = []
    rising = each_true(literals)
    while len(chosen) < k:
        chosen.append((yield rising))
    for literal in literals:
        if literal not in chosen:
            yield imply(~literal, because=chosen[-1:])  # wrong: it takes all k


solver = Engine(check=True)
a, b, c = (solver.new_bool(name) for name in "abc")
solver.post(at_most_4(2, [a, b, c]))
try:
    solver.solve([a, b])
except PropagatorError as error:
    print(error)  # names the propagator, its line and the missing premise
else:
    raise AssertionError("the missing premise was not found")
