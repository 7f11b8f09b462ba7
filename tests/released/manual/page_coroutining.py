from engine.prolog import Term, dif, first, member, solve, unify, variables

x, y, z = variables("X Y Z")

answer = first(unify(Term("point", x, 2), Term("point", 1, y)))
assert repr(answer) == "X = 1, Y = 2"
assert answer[x] == 1 and answer["Y"] == 2

answers = solve(dif(x, y), member(x, ["a", "b"]), member(y, ["a", "b"]))
assert [answer[x, y] for answer in answers] == [("a", "b"), ("b", "a")]


from engine.prolog import cons, predicate


@predicate
def edge(start, end):
    for pair in [("a", "b"), ("b", "c"), ("a", "c")]:
        yield unify((start, end), pair)


@predicate
def path(start, end, stops):
    yield unify(start, end), unify(stops, [start])
    via, rest = variables(2)
    yield unify(stops, cons(start, rest)), edge(start, via), path(via, end, rest)


assert [answer[x] for answer in solve(path("a", "c", x))] == [["a", "b", "c"], ["a", "c"]]


from engine.prolog import Var, evaluate


@predicate
def total(n, result):
    if n == 0:
        return unify(result, 0)
    below = Var()
    return total(n - 1, below), evaluate(result, lambda value: value + n, below)


assert first(total(10_000, x))[x] == 50_005_000


from engine.prolog import block


@block("-, -, ?", "-, ?, -", "?, -, -")
def plus(a, b, c):
    if isinstance(c, Var):
        return unify(c, a + b)
    if isinstance(b, Var):
        return unify(b, c - a)
    return unify(a, c - b)


assert first(plus(x, y, z), unify(z, 5), unify(x, 2))[y] == 3


answer = first(plus(x, y, z), dif(x, 0), unify(z, 5))
assert repr(answer.residual) == "[plus(X, Y, 5), dif(X, 0)]"


from engine.prolog import do, freeze

log = []
first(
    freeze(x, (do(log.append, "A starts"), unify(y, 1), do(log.append, "A ends"))),
    freeze(x, do(log.append, "B")),
    freeze(y, do(log.append, "C")),
    unify(x, 1),
)
assert log == ["A starts", "C", "A ends", "B"]


from engine import Engine, bound, call, imply, propagator


@propagator
def reporter(name, watched, implied=None):
    yield bound(watched)
    yield call(log.append, f"{name} starts" if implied is not None else name)
    if implied is not None:
        yield imply(implied)
        yield call(log.append, f"{name} ends")


log = []
solver = Engine()
p, q = solver.new_bools(2)
for goal in reporter("A", p, q), reporter("B", p), reporter("C", q):
    solver.post(goal)
solver.decide(p)
assert log == ["A starts", "A ends", "B", "C"]


from engine.prolog import catch, throw, true

alarm = freeze(x, throw(Term("bound", x)))
answer = first(alarm, catch(unify(x, 7), Term("bound", y), true))
assert answer[y] == 7 and isinstance(answer[x], Var)
