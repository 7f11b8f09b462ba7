from engine.compat.pysat import Solver

with Solver(bootstrap_with=[[-1, 2], [-2, 3]]) as solver:
    assert solver.solve(assumptions=[1])
    assert solver.get_model() == [1, 2, 3]
    assert not solver.solve(assumptions=[1, -3])
    assert sorted(solver.get_core()) == [-3, 1]


from engine import each_true, imply, propagator


@propagator
def at_most_one(literals):
    chosen = yield each_true(literals)
    for literal in literals:
        if literal is not chosen:
            yield imply(~literal)


solver = Solver(bootstrap_with=[[1, 2, 3]])
solver.engine.post(at_most_one([solver.engine.literal(n) for n in (1, 2, 3)]))
assert sorted(solver.enum_models()) == [[-1, -2, 3], [-1, 2, -3], [1, -2, -3]]


from pysat.examples import rc2
from pysat.formula import WCNF

rc2.Solver = Solver
formula = WCNF()
formula.append([-1, -2])
formula.append([1], weight=3)
formula.append([2], weight=5)
with rc2.RC2(formula) as maxsat:
    assert (maxsat.compute(), maxsat.cost) == ([-1, 2], 3)


from engine.compat import pycosat

assert pycosat.solve([[1, 2], [-1]]) == [-1, 2]
assert pycosat.solve([[1], [-1]]) == "UNSAT"
assert len(list(pycosat.itersolve([[1, 2]], vars=3))) == 6
