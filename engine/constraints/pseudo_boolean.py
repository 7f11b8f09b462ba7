"""Bounds on the total weight of the true literals. Each is a goal, to post or to `spawn`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial

from engine.constraints.naming import shared_propagator
from engine.goals.cells import Cell
from engine.goals.conclusions import fail, imply, spawn
from engine.goals.conditions import each_true
from engine.goals.goal import Goal, Steps
from engine.kernel.formula import sequence
from engine.modelling.operands import checked_literals
from engine.variables.expressions import integer
from engine.variables.literals import Literal

AT_MOST, AT_LEAST = 1, -1  # both sides are multiplied by this, to give an upper bound


def weighted_at_most(k: int, weights: Iterable[int], literals: Iterable[Literal]) -> Goal:
    """The weights of the true literals add up to at most `k`. Weights are any integers."""
    make = sum_bound.named("weighted_at_most", sign=AT_MOST)
    return make(integer(k), **checked_terms(weights, literals, "weighted_at_most"))


def weighted_at_least(k: int, weights: Iterable[int], literals: Iterable[Literal]) -> Goal:
    """The weights of the true literals add up to at least `k`."""
    make = sum_bound.named("weighted_at_least", sign=AT_LEAST)
    return make(integer(k), **checked_terms(weights, literals, "weighted_at_least"))


def weighted_exactly(k: int, weights: Iterable[int], literals: Iterable[Literal]) -> Goal:
    """The weights of the true literals add up to `k`."""
    make = sum_equals.named("weighted_exactly", name="weighted_exactly")
    return make(integer(k), **checked_terms(weights, literals, "weighted_exactly"))


def checked_terms(
    weights: Iterable[int], literals: Iterable[Literal], user: str
) -> dict[str, object]:
    numbers = [integer(weight) for weight in sequence(weights, f"the weights of {user}")]
    checked = checked_literals(sequence(literals, f"the literals of {user}"), user)
    if len(numbers) != len(checked):
        raise ValueError(f"{user} has {len(numbers)} weights for {len(checked)} literals")
    return {"weights": numbers, "literals": checked}


def normalised(
    k: int, literals: Sequence[Literal], weights: Sequence[int] | None, sign: int
) -> tuple[int, dict[Literal, int]]:
    """An upper limit, and positive weights on distinct variables, the heaviest first.

    It uses w * x = w - w * ~x.
    """
    limit = sign * k
    merged: dict[Literal, int] = {}
    for weight, literal in zip(weights or [1] * len(literals), literals, strict=True):
        weight *= sign
        if ~literal in merged:
            limit, weight, literal = limit - weight, -weight, ~literal
        merged[literal] = merged.get(literal, 0) + weight
    limit -= sum(weight for weight in merged.values() if weight < 0)
    heaviest_first = sorted(merged.items(), key=lambda term: -abs(term[1]))
    return limit, {x if w > 0 else ~x: abs(w) for x, w in heaviest_first if w}


@shared_propagator()
def sum_equals(
    k: int, literals: Sequence[Literal], weights: Sequence[int] | None = None, *, name: str
) -> Steps:
    given = {} if weights is None else {"weights": weights}
    yield spawn(sum_bound.named(f"{name}_at_most", sign=AT_MOST)(k, literals, **given))
    yield spawn(sum_bound.named(f"{name}_at_least", sign=AT_LEAST)(k, literals, **given))


@shared_propagator(rewind=False)
def sum_bound(
    k: int, literals: Sequence[Literal], weights: Sequence[int] | None = None, *, sign: int
) -> Steps:
    """A literal that weighs more than the slack is false. With no weights, each weighs 1."""
    limit, weight_of = normalised(k, literals, weights, sign)
    literals = list(weight_of)
    chosen: list[Literal] = []  # the first `count` are the true ones on this branch
    count, slack, settled = Cell(0), Cell(limit), Cell(0)

    def outweighing(room: int, among: int) -> list[Literal]:
        """As few of the first chosen literals as weigh more than `room`."""
        reason = []
        for literal in sorted(chosen[:among], key=weight_of.__getitem__, reverse=True):
            if room < 0:
                break
            reason.append(literal)
            room -= weight_of[literal]
        return reason

    rising = each_true(literals)
    while True:
        left, i = slack.value, settled.value
        if left < 0:
            yield fail(because=outweighing(limit, count.value))
        elif i < len(literals) and weight_of[literals[i]] > left:
            while i < len(literals) and (weight := weight_of[literals[i]]) > left:
                if literals[i].value is None:
                    yield imply(~literals[i], partial(outweighing, limit - weight, count.value))
                i += 1
            settled.value = i
        literal = yield rising
        chosen[count.value :] = [literal]
        count.value += 1
        slack.value -= weight_of[literal]
