"""Random models that mix clauses with stateful propagators, each beside its plain predicate."""

import itertools

from engine import (
    Cell,
    any_change,
    bound,
    call,
    complete,
    each_bound,
    each_change,
    each_true,
    fail,
    imply,
    lemma,
    propagator,
    spawn,
    true,
)


def as_bound(literals):
    return [literal if literal.value else ~literal for literal in literals]


def stated(style, premises):
    return {"automatic": None, "eager": premises, "lazy": lambda: premises}[style]


@propagator
def running_total(weights, limit, style):
    total, chosen = 0, []
    rising = each_true(weights)
    while True:
        for literal, weight in weights.items():
            if literal not in chosen and total + weight > limit:
                yield imply(~literal, because=stated(style, chosen))
        chosen.append((yield rising))
        total += weights[chosen[-1]]


@propagator
def parity_in_order(literals, style):
    odd = False
    for literal in literals[:-1]:
        yield bound(literal)
        odd ^= literal.value
    last = literals[-1]
    yield imply(~last if odd else last, because=stated(style, as_bound(literals[:-1])))


@propagator
def peeking_clause(literals):
    """Reads literals for which it never waits."""
    while not any(literal.value for literal in literals):
        free = [literal for literal in literals if literal.value is None]
        if len(free) < 2:
            yield imply(free[0]) if free else fail()
            return
        yield bound(free[0], free[-1])


@propagator
def guarded(guard, child, inline):
    yield true(guard)
    if inline:
        yield from child
    else:
        yield spawn(child)


@propagator
def junctions(a, b, c, d):
    yield (true(a) & true(b)) | true(c)
    yield imply(d)


@propagator
def final_table(literals, banned, how):
    while True:
        yield complete()
        if (yield call(banned.__contains__, tuple(literal.value for literal in literals))):
            culprits = as_bound(literals)
            yield lemma([~x for x in culprits]) if how == "lemma" else fail(stated(how, culprits))


@propagator
def two_final_checks(one, other):
    yield complete()
    if all(literal.value for literal in one):
        yield fail()
    yield complete()
    if all(literal.value for literal in other):
        yield fail()


@propagator
def late_lemma(trigger, literals):
    yield bound(trigger)
    yield lemma(literals)


@propagator
def with_helper(solver, guard, a, b):
    yield true(guard)
    helper = solver.new_bool()
    yield lemma([~helper, a])
    yield bound(helper)
    if not helper.value:
        yield imply(b)


@propagator
def two_streams(literals, others):
    """With two of the first true, at most one of the others is."""
    first, second = each_true(literals), each_true(others)
    yield first
    yield second
    yield first
    yield second
    yield fail()


@propagator(rewind=False)
def kept_at_most(k, literals, lazy, chosen, once):
    chosen = chosen or Cell(())
    rising = each_true(literals)
    while True:
        literal = yield rising
        chosen.value += (literal,)
        if len(chosen.value) >= k:
            for other in literals:
                if other not in chosen.value[:k]:
                    yield imply(~other, (lambda: chosen.value[:k]) if lazy else chosen.value[:k])
            if once:
                return


@propagator(rewind=False)
def kept_clause(literals):
    """Its order of the literals survives backjumps. It starts afresh if its return is undone."""
    literals = list(literals)
    rising = each_true([~literal for literal in literals])
    while len(literals) > 1:
        yield rising
        literals.sort(key=lambda literal: literal.value is False)
        if literals[1].value is False:
            break
    yield imply(literals[0], [~literal for literal in literals[1:]])


@propagator(rewind=False)
def kept_switch(literals):
    """Its wait changes from round to round, and any of them would do on any branch."""
    for condition in itertools.cycle([complete(), complete() | true(), complete() & complete()]):
        yield condition
        if all(literal.value is False for literal in literals):
            yield fail([~literal for literal in literals])


@propagator(rewind=False)
def kept_lemmas(literals):
    """No two are true. It gives each lemma only once."""
    given, rising = set(), each_true(literals)
    while True:
        literal = yield rising
        if literal not in given:
            given.add(literal)
            for other in literals:
                if other is not literal:
                    yield lemma([~literal, ~other])


@propagator(costly=True)
def different(variables):
    taken, settled = set(), each_bound(variables)
    while True:
        variable = yield settled
        if variable.value in taken:
            yield fail()
        taken.add(variable.value)
        for other in variables:
            if other.value is None:
                yield imply(other.ne(variable.value))


def less_than(x, y, stream, lazy):
    changes = stream(mins=[x], maxes=[y])
    while True:
        yield changes
        yield imply(y.ge(x.min + 1), (lambda: [x.ge(x.min)]) if lazy else [x.ge(x.min)])
        yield imply(x.le(y.max - 1), (lambda: [y.le(y.max)]) if lazy else [y.le(y.max)])


LESS_THAN = [propagator(less_than), propagator(rewind=False)(less_than)]


class Model:
    """`solutions` holds the assignments that satisfy all that has been added so far."""

    def __init__(self, solver, rng):
        self.solver, self.rng = solver, rng
        finite, integers = rng.choice([(0, 0), (0, 0), (2, 0), (0, 2), (1, 2)])
        self.bools = solver.new_bools(rng.randint(6, 9) - 2 * finite - integers + finite // 2)
        sizes = [rng.choice((2, 3, 3, 3, 3, 13 if not integers else 2)) for _ in range(finite)]
        self.finite = [solver.new_var(range(size)) for size in sizes]
        self.integers = [solver.new_int(0, 3) for _ in range(integers)]
        self.variables = self.bools + self.finite + self.integers
        self.index = {variable: i for i, variable in enumerate(self.variables)}
        domains = [(True, False)] * len(self.bools) + [range(n) for n in sizes + [4] * integers]
        self.solutions = list(itertools.product(*domains))
        self.meaning = {}

    def literal(self):
        variable, value = self.rng.choice(self.variables), self.rng.randrange(3)
        i = self.index[variable]
        if i < len(self.bools):
            literal, values = variable, {True}
        elif i >= len(self.bools + self.finite) and self.rng.random() < 0.5:
            literal, values = variable.le(value), set(range(value + 1))
        else:
            literal, values = variable.eq(value), {value}
        self.meaning[literal] = lambda s: s[i] in values
        self.meaning[~literal] = lambda s: s[i] not in values
        return self.rng.choice((literal, ~literal))

    def literals(self, most):
        return list(dict.fromkeys(self.literal() for _ in range(most)))

    def count(self, literals, solution):
        return sum(self.meaning[literal](solution) for literal in literals)

    def add(self):
        if self.rng.random() < 0.25:
            clause = self.literals(self.rng.choice((1, 2, 3, 3, 3, 3)))
            self.solver.add_clause(clause)
            self.solutions = [s for s in self.solutions if self.count(clause, s)]
        else:
            goal, predicate = self.constraint(True)
            self.solver.post(goal)
            self.solutions = list(filter(predicate, self.solutions))

    def constraint(self, top):
        """A goal and its predicate. Lemmas hold on every branch, so only the `top` has them."""
        rng, count = self.rng, self.count
        xs, ys = self.literals(rng.randint(3, 6)), self.literals(3)
        a, b, c, d = (self.literal() for _ in range(4))
        style, flip = rng.choice(("automatic", "eager", "lazy")), rng.random() < 0.5
        kind = rng.randrange(14 if top else 12)
        if kind == 0:
            weights = {literal: rng.randint(1, 4) for literal in xs}
            limit = sum(weights.values()) * 2 // 3
            return running_total(weights, limit, style), (
                lambda s: sum(w * count([x], s) for x, w in weights.items()) <= limit
            )
        if kind == 1:
            return parity_in_order(xs, style), lambda s: count(xs, s) % 2
        if kind == 2:
            return rng.choice((peeking_clause, kept_clause, kept_switch))(ys), lambda s: count(
                ys, s
            )
        if kind == 3:
            return junctions(a, b, c, d), (
                lambda s: count([d], s) or not (count([a, b], s) == 2 or count([c], s))
            )
        if kind == 4:
            banned = frozenset(tuple(rng.random() < 0.5 for _ in ys) for _ in range(2))
            return final_table(ys, banned, "lemma" if top and flip else style), (
                lambda s: tuple(count([y], s) for y in ys) not in banned
            )
        if kind == 5:
            return two_final_checks(xs, ys), (
                lambda s: count(xs, s) < len(xs) and count(ys, s) < len(ys)
            )
        if kind == 6:
            return with_helper(self.solver, a, b, c), lambda s: count([~a, b, c], s)
        if kind == 7:
            return two_streams(xs, ys), lambda s: count(xs, s) < 2 or count(ys, s) < 2
        if kind == 8:
            k, cell = rng.randint(2, 3), rng.choice((None, self.solver.new_cell(())))
            goal = kept_at_most(k, xs, flip, cell if top else None, rng.random() < 0.5)
            return goal, lambda s: count(xs, s) <= k
        if kind == 9 and self.finite:
            chosen = rng.sample(self.finite + self.integers, 2)
            return different(chosen), lambda s: len({s[self.index[v]] for v in chosen}) == 2
        if kind == 10 and self.integers:
            x, y = rng.sample(self.integers, 2)
            goal = rng.choice(LESS_THAN)(x, y, rng.choice((any_change, each_change)), flip)
            return goal, lambda s: s[self.index[x]] < s[self.index[y]]
        if kind == 12:
            return late_lemma(a, ys), lambda s: count(ys, s)
        if kind == 13:
            return kept_lemmas(ys), lambda s: count(ys, s) <= 1
        child, predicate = self.constraint(False)
        # What runs in place states its own reasons, which would leave the guard out.
        inline = flip and child._function.__name__ in ("junctions", "two_streams", "with_helper")
        return guarded(a, child, inline), lambda s: not count([a], s) or predicate(s)
