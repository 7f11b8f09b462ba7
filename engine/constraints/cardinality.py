"""Bounds on how many literals are true. Each is a goal, to post or to `spawn`."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

from engine import Engine, Goal, Literal
from engine.constraints.operands import checked_literals
from engine.constraints.pseudo_boolean import AT_LEAST, AT_MOST, sum_bound, sum_equals
from engine.lowlevel import checked_int

PAIRWISE_UP_TO = 16  # literals of which at most one is true: more are put in groups
GROUP = 6


def at_most(k: int, literals: Iterable[Literal]) -> Goal:
    """At most `k` of the literals are true. One that is listed twice counts twice."""
    make = sum_bound.named("at_most", sign=AT_MOST)
    return make(checked_int(k), checked_literals(literals, "at_most"))


def at_least(k: int, literals: Iterable[Literal]) -> Goal:
    """At least `k` of the literals are true."""
    make = sum_bound.named("at_least", sign=AT_LEAST)
    return make(checked_int(k), checked_literals(literals, "at_least"))


def exactly(k: int, literals: Iterable[Literal]) -> Goal:
    """Exactly `k` of the literals are true."""
    make = sum_equals.named("exactly", name="exactly")
    return make(checked_int(k), checked_literals(literals, "exactly"))


def at_most_one(solver: Engine, literals: list[Literal]) -> None:
    """As clauses that prune all that a goal would, in a fraction of its time.

    After Klieber and Kwon, "Efficient CNF Encoding for Selecting 1 from N Objects".
    """
    clauses: list[Iterable[Literal]] = []
    while len(literals) > PAIRWISE_UP_TO:
        groups = [literals[i : i + GROUP] for i in range(0, len(literals), GROUP)]
        literals = solver.new_bools(len(groups), auxiliary=True)
        for some, group in zip(literals, groups, strict=True):
            none = [~literal for literal in group]
            clauses += [[~some, *group], *combinations(none, 2), *[(some, n) for n in none]]
    solver.add_clauses([*clauses, *combinations([~literal for literal in literals], 2)])
