"""Linear constraints: a sum that is at most a limit, and one that differs from a value.

A term is `weight * (sign * x)` with a positive weight. Sums are taken in C when the declared bounds
show that they fit, and otherwise in Python's integers, so nothing can overflow.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import cython

from engine.propagators.conclusions import fail, imply
from engine.propagators.conditions import each_bound
from engine.propagators.goals import Steps, propagator
from engine.propagators.integers import MAX_INT, IntVar, any_change

if not cython.compiled:
    from engine.kernel.memory import Flag, Int, Ints, Long, Longs, new_ints, new_longs, release
    from engine.propagators.signed import at_least, is_creeping, least, witness


class Sum:
    def __init__(self, terms: Any, limit: Any, condition: Any) -> None:
        self.size: Int = len(terms)
        self.variables = [x for _, x in terms]
        self.weights = [abs(a) for a, _ in terms]
        self.limit, self.condition = limit, condition
        self.signs: Ints = new_ints(self.size)
        self.small_weights: Longs = new_longs(self.size)
        reach = abs(limit) + sum([abs(a) * max(-x.low, x.high) for a, x in terms])
        self.small: Flag = reach < MAX_INT
        for i in range(self.size):
            self.signs[i] = 1 if terms[i][0] > 0 else -1
            self.small_weights[i] = self.weights[i] if self.small else 0

    def __dealloc__(self) -> None:
        release(self.signs)
        release(self.small_weights)

    def slack(self) -> Any:
        """How far below the limit the least sum is."""
        if not self.small:
            lows = [least(self.variables[k], self.signs[k]) for k in range(self.size)]
            return self.limit - sum([self.weights[k] * lows[k] for k in range(self.size)])
        slack: Long = self.limit
        for i in range(self.size):
            slack -= self.small_weights[i] * least(self.variables[i], self.signs[i])
        return slack

    def next_loose(self, start: Int, slack: Any) -> Int:
        """The next term that could grow by more than the slack, or `size`."""
        room: Long = slack if self.small else 0
        for i in range(start, self.size):
            x: IntVar = self.variables[i]
            if not self.small:
                if self.weights[i] * (x.max - x.min) > slack:
                    return i
            elif self.small_weights[i] * (-least(x, -1) - least(x, 1)) > room:
                return i
        return self.size

    def reason(self, pruned: Int, value: Any) -> list[Any]:
        """Why a term cannot reach a value, or with `pruned` at -1, why the sum is too great.

        Whatever the sum has to spare goes to leaving bounds out, and then to weakening them.
        """
        spare = -self.slack() - 1
        if pruned >= 0:
            now: int = least(self.variables[pruned], self.signs[pruned])
            spare += self.weights[pruned] * (value - now)
        needed = []
        for i in range(self.size):
            x: IntVar = self.variables[i]
            low: Long = least(x, self.signs[i])
            declared: Long = x._low if self.signs[i] > 0 else -x._high
            if i != pruned and low > declared:
                bound: int = low
                gain = self.weights[i] * (bound - declared)
                if gain <= spare:
                    spare -= gain
                else:
                    needed.append((i, bound))
        reason = []
        for k, bound in needed:
            if spare:
                relief, spare = divmod(spare, self.weights[k])
                bound -= relief
            reason.append(witness(self.variables[k], self.signs[k], bound))
        if self.condition is not None and (pruned >= 0 or self.condition.value):
            reason.append(self.condition)
        return reason


@propagator(rewind=False)
def sum_at_most(terms: Any, limit: Any, guard: Any = None) -> Steps:
    """The sum of `a * x` over pairs `(a, x)` of distinct variables is at most the limit.

    A guard `(sign, flag)` makes that conditional on a 0/1 variable: on 1, or with sign -1 on 0.
    """
    condition = None if guard is None else guard_literal(guard)
    total: Sum = Sum(terms, limit, condition)
    watched = terms if guard is None else (*terms, guard)
    changes = any_change(
        mins=[x for a, x in watched if a > 0], maxes=[x for a, x in watched if a < 0]
    )
    while True:
        yield changes
        enforced = condition is None or condition.value
        if enforced is False:
            continue
        slack = total.slack()
        if slack < 0 and enforced:
            yield fail(total.reason(-1, 0))
        elif slack < 0 and condition is not None:
            yield imply(~condition, partial(total.reason, -1, 0))
        elif enforced:
            i: Int = total.next_loose(0, slack)
            while i < total.size:
                variable: IntVar = total.variables[i]
                sign: Int = total.signs[i]
                most = slack // total.weights[i] + least(variable, sign)
                if not is_creeping(variable, -sign, -most):
                    yield imply(
                        at_least(variable, -sign, -most), partial(total.reason, i, most + 1)
                    )
                i = total.next_loose(i + 1, slack)


@propagator(rewind=False)
def sum_differs(terms: Any, value: Any, guard: Any = None) -> Steps:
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
