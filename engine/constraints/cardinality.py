"""Bounds on how many literals are true, or on their total weight, and on their parity.

Each function checks its arguments and gives a goal, to post or to `spawn`.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from engine.goals.cells import Cell
from engine.goals.conclusions import fail, imply, spawn
from engine.goals.conditions import each_bound, each_true
from engine.goals.decorator import propagator
from engine.goals.goal import Goal, Steps
from engine.kernel.formula import sequence
from engine.modelling.operands import checked_literals
from engine.variables.integers import integer
from engine.variables.literals import Literal

Terms = list[tuple[int, Literal]]


def at_most(k: int, literals: Iterable[Literal]) -> Goal:
    """At most `k` of the literals are true. One that is listed twice counts twice."""
    return no_more(integer(k), counted(literals, "at_most"))


def at_least(k: int, literals: Iterable[Literal]) -> Goal:
    """At least `k` of the literals are true."""
    return no_less(integer(k), counted(literals, "at_least"))


def exactly(k: int, literals: Iterable[Literal]) -> Goal:
    """Exactly `k` of the literals are true."""
    return sum_equals(integer(k), counted(literals, "exactly"))


def weighted_at_most(k: int, weights: Iterable[int], literals: Iterable[Literal]) -> Goal:
    """The weights of the true literals add up to at most `k`. Weights are any integers."""
    return no_more(integer(k), weighted(weights, literals, "weighted_at_most"))


def weighted_at_least(k: int, weights: Iterable[int], literals: Iterable[Literal]) -> Goal:
    """The weights of the true literals add up to at least `k`."""
    return no_less(integer(k), weighted(weights, literals, "weighted_at_least"))


def weighted_exactly(k: int, weights: Iterable[int], literals: Iterable[Literal]) -> Goal:
    """The weights of the true literals add up to `k`."""
    return sum_equals(integer(k), weighted(weights, literals, "weighted_exactly"))


def xor(literals: Iterable[Literal], odd: bool = True) -> Goal:
    """An odd number of the literals are true, or with `odd=False` an even number."""
    if not isinstance(odd, int) or odd not in (0, 1):
        raise TypeError(f"xor takes a list of literals, and True or False for odd, not {odd!r:.80}")
    unpaired: dict[Literal, None] = {}
    for literal in checked_literals(literals, "xor"):
        if literal in unpaired:
            del unpaired[literal]
        elif ~literal in unpaired:  # just one of the two is true
            del unpaired[~literal]
            odd = not odd
        else:
            unpaired[literal] = None
    return parity(list(unpaired), bool(odd))


def counted(literals: Iterable[Literal], user: str) -> Terms:
    return [(1, literal) for literal in checked_literals(literals, user)]


def weighted(weights: Iterable[int], literals: Iterable[Literal], user: str) -> Terms:
    numbers = [integer(weight) for weight in sequence(weights, f"the weights of {user}")]
    checked = checked_literals(sequence(literals, f"the literals of {user}"), user)
    if len(numbers) != len(checked):
        raise ValueError(f"{user} has {len(numbers)} weights for {len(checked)} literals")
    return list(zip(numbers, checked, strict=True))


def no_more(limit: int, terms: Terms) -> Goal:
    """Bring a sum to positive weights on distinct variables, by w * x = w - w * ~x."""
    merged: dict[Literal, int] = {}
    for weight, literal in terms:
        if ~literal in merged:
            limit, weight, literal = limit - weight, -weight, ~literal
        merged[literal] = merged.get(literal, 0) + weight
    limit -= sum(weight for weight in merged.values() if weight < 0)
    heaviest_first = sorted(merged.items(), key=lambda term: -abs(term[1]))
    return sum_at_most(limit, {x if w > 0 else ~x: abs(w) for x, w in heaviest_first if w})


def no_less(limit: int, terms: Terms) -> Goal:
    return no_more(-limit, [(-weight, literal) for weight, literal in terms])


@propagator
def sum_equals(total: int, terms: Terms) -> Steps:
    yield spawn(no_more(total, terms))
    yield spawn(no_less(total, terms))


@propagator(rewind=False)
def sum_at_most(limit: int, weights: dict[Literal, int]) -> Steps:
    """A literal that weighs more than the slack is false. The heaviest literals come first."""
    literals = list(weights)
    chosen: list[Literal] = []  # the first `count` are the true ones on this branch
    count, slack, settled = Cell(0), Cell(limit), Cell(0)

    def outweighing(room: int, among: int) -> list[Literal]:
        """As few of the first chosen literals as weigh more than `room`."""
        reason = []
        for literal in sorted(chosen[:among], key=weights.__getitem__, reverse=True):
            if room < 0:
                break
            reason.append(literal)
            room -= weights[literal]
        return reason

    rising = each_true(literals)
    while True:
        left, i = slack.value, settled.value
        if left < 0:
            yield fail(because=outweighing(limit, count.value))
        elif i < len(literals) and weights[literals[i]] > left:
            while i < len(literals) and (weight := weights[literals[i]]) > left:
                if literals[i].value is None:
                    yield imply(~literals[i], partial(outweighing, limit - weight, count.value))
                i += 1
            settled.value = i
        literal = yield rising
        chosen[count.value :] = [literal]
        count.value += 1
        slack.value -= weights[literal]


@propagator
def parity(literals: list[Literal], odd: bool) -> Steps:
    """The last literal to be bound makes up the parity."""
    free = set(literals)
    binding = each_bound(literals)
    while len(free) > 1:
        literal = yield binding
        free.remove(literal)
        odd ^= literal.value
    if free:
        last = free.pop()
        yield imply(last if odd else ~last)
    elif odd:
        yield fail()
