"""Linear constraints: a sum that is at most a limit, and one that differs from a value.

A term is `weight * (sign * x)` with a positive weight. Sums are taken in C when the declared bounds
show that they fit, and otherwise in Python's integers, so nothing can overflow.
"""

from __future__ import annotations

from typing import Any

import cython

from engine.goals.conclusions import fail, imply
from engine.goals.conditions import each_bound
from engine.goals.decorator import propagator
from engine.goals.goal import Steps
from engine.kernel.containers import Stack
from engine.variables.integers import MAX_INT, IntVar, any_change

if not cython.compiled:
    from engine.kernel.memory import Int, Ints, Long, Longs, new_ints, new_longs, release
    from engine.variables.signed import at_least, is_creeping, least, rounded, witness


class Sum:
    def __init__(self, terms: Any, limit: Long, condition: Any) -> None:
        self.size: Int = len(terms)
        self.variables = [x for _, x in terms]
        self.limit, self.condition = limit, condition
        self.signs: Ints = new_ints(self.size)
        self.weights: Longs = new_longs(self.size)
        self.lows: Longs = new_longs(self.size)  # of each `sign * x`, as `slack` last read them
        self.widest: Long = max([abs(a) * (x.high - x.low) for a, x in terms])
        for i in range(self.size):
            self.signs[i] = 1 if terms[i][0] > 0 else -1
            self.weights[i] = abs(terms[i][0])

    def __dealloc__(self) -> None:
        release(self.signs)
        release(self.weights)
        release(self.lows)

    def slack(self) -> Long:
        """How far below the limit the least sum is."""
        slack: Long = self.limit
        for i in range(self.size):
            self.lows[i] = least(self.variables[i], self.signs[i])
            slack -= self.weights[i] * self.lows[i]
        return slack

    def width(self, i: Int) -> Long:
        return -least(self.variables[i], -self.signs[i]) - self.lows[i]

    def first_open(self) -> Int:
        """The first term that is unbound, or `size`."""
        i: Int = 0
        while i < self.size and not self.width(i):
            i += 1
        return i

    def reason(self, pruned: Int, value: Long) -> list[Any]:
        """Why a term cannot reach a value, or with `pruned` at -1, why the sum is too great.

        Whatever the sum has to spare goes to leaving bounds out, and then to weakening them.
        """
        spare: Long = -self.slack() - 1
        if pruned >= 0:
            spare += self.weights[pruned] * (value - self.lows[pruned])
        needed = Stack()
        for i in range(self.size):
            x: IntVar = self.variables[i]
            gain: Long = self.lows[i] - (x._low if self.signs[i] > 0 else -x._high)
            if i != pruned and gain:
                if self.weights[i] * gain <= spare:
                    spare -= self.weights[i] * gain
                else:
                    needed.push(i)
        reason = []
        for k in range(needed.size):
            term: Int = needed.items[k]
            relief: Long = spare // self.weights[term]
            spare -= relief * self.weights[term]
            reason.append(witness(self.variables[term], self.signs[term], self.lows[term] - relief))
        if self.condition is not None and (pruned >= 0 or self.condition.value):
            reason.append(self.condition)
        return reason


class Excess:
    """A lazy reason. It is far cheaper to make than a `partial`."""

    total: Sum
    pruned: Int
    value: Long

    def __call__(self) -> list[Any]:
        return self.total.reason(self.pruned, self.value)


def excess(total: Sum, pruned: Int, value: Long) -> Excess:
    made: Excess = Excess.__new__(Excess)
    made.total, made.pruned, made.value = total, pruned, value
    return made


def sum_at_most(terms: Any, limit: Any, guard: Any = None, coarse: Any = False) -> Any:
    """The sum of `a * x` over pairs `(a, x)` of distinct variables is at most the limit.

    A guard `(sign, flag)` makes that conditional on a 0/1 variable: on 1, or with sign -1 on 0.
    With `coarse`, the last variable is given no new literal until all the others are bound.
    """
    reach = abs(limit) + sum([abs(a) * max(-x.low, x.high) for a, x in terms])
    if 2 * reach < MAX_INT:
        return linear(terms, limit, guard, coarse)
    return linear_large(terms, limit, guard)


def rises(terms: Any, guard: Any) -> Any:
    watched = terms if guard is None else (*terms, guard)
    return any_change(mins=[x for a, x in watched if a > 0], maxes=[x for a, x in watched if a < 0])


@propagator(rewind=False)
def linear(terms: Any, limit: Any, guard: Any, coarse: Any) -> Steps:
    condition = None if guard is None else guard_literal(guard)
    total: Sum = Sum(terms, limit, condition)
    changes = rises(terms, guard)
    while True:
        yield changes
        enforced = condition is None or condition.value
        if enforced is False:
            continue
        slack: Long = total.slack()
        if slack < 0 and enforced:
            yield fail(total.reason(-1, 0))
        elif slack < 0 and condition is not None:
            yield imply(~condition, excess(total, -1, 0))
        elif enforced and slack < total.widest:
            for i in range(total.size):
                if total.weights[i] * total.width(i) <= slack:
                    continue
                x: IntVar = total.variables[i]
                side: Int = -total.signs[i]
                bound: Long = -total.lows[i] - slack // total.weights[i]
                if coarse and i == total.size - 1 and total.first_open() < i:
                    bound = rounded(x, side, bound)
                if bound > least(x, side) and not is_creeping(x, side, bound):
                    yield imply(at_least(x, side, bound), excess(total, i, 1 - bound))


@propagator(rewind=False)
def linear_large(terms: Any, limit: Any, guard: Any) -> Steps:
    condition = None if guard is None else guard_literal(guard)
    changes = rises(terms, guard)
    signed = [(abs(a), 1 if a > 0 else -1, x) for a, x in terms]
    while True:
        yield changes
        enforced = condition is None or condition.value
        if enforced is False:
            continue
        lows = [least(x, sign) for _, sign, x in signed]
        slack = limit - sum([term[0] * low for term, low in zip(signed, lows, strict=True)])
        reason = [witness(x, sign, least(x, sign)) for _, sign, x in signed]
        if condition is not None and enforced:
            reason.append(condition)
        if slack < 0:
            yield fail(reason) if condition is None or enforced else imply(~condition, reason)
        elif enforced:
            for i, (weight, sign, x) in enumerate(signed):
                bound = -lows[i] - slack // weight
                if bound > least(x, -sign) and not is_creeping(x, -sign, bound):
                    yield imply(at_least(x, -sign, bound), reason[:i] + reason[i + 1 :])


@propagator(rewind=False)
def linear_not_equal(terms: Any, value: Any, guard: Any = None) -> Steps:
    """The sum of `a * x` is not the value. The arguments are as for `sum_at_most`."""
    condition = None if guard is None else guard_literal(guard)
    bindings = each_bound([x for _, x in terms] + ([] if condition is None else [condition]))
    while True:
        yield bindings
        enforced = condition is None or condition.value
        if enforced is False:
            continue
        rest, free, weight = value, None, 0
        for a, x in terms:
            low: Long = least(x, 1)
            if low == -least(x, -1):
                rest -= a * low
            elif free is None and enforced:
                free, weight = x, a
            else:
                break
        else:
            if rest if free is None else rest % weight:
                continue
            if free is not None and not least(free, 1) <= rest // weight <= -least(free, -1):
                continue
            reason = [x.eq(least(x, 1)) for _, x in terms if x is not free]
            if condition is not None and not enforced:
                yield imply(~condition, reason)
                continue
            if condition is not None:
                reason.append(condition)
            yield fail(reason) if free is None else imply(free.ne(rest // weight), reason)


def guard_literal(guard: Any) -> Any:
    sign, flag = guard
    return flag.ge(1) if sign > 0 else flag.le(0)
