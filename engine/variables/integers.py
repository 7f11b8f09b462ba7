"""Integer variables, whose literals `x <= c` and `x = c` are made on demand.

Each new literal is tied by clauses to its neighbours, so at the clauses' fixpoint the literals
agree with the bounds. The bounds are two stacks of the literals that tightened them.

After Feydy and Stuckey, "Lazy Clause Generation Reengineered".
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable
from typing import Any

import cython
from sortedcontainers import SortedList

from engine.goals.conditions import ANY_CHANGE, EACH_CHANGE, Stream, changes
from engine.variables.bounds import NO_BOUND, Meanings, Side
from engine.variables.evidence import Evidence
from engine.variables.expressions import integer
from engine.variables.literals import Literal, Registry, Variable

if not cython.compiled:
    from engine.kernel.memory import Flag, Int, Long

__all__ = ["MAX_INT", "IntVar", "any_change", "each_change", "integer"]

MAX_INT = 2**62
MANY_STEPS = 100  # of one bound on one branch
MANY_LITERALS = 20_000  # of one variable


class IntVar(Variable):
    """An integer variable. `min` and `max` are its present bounds."""

    _low: Long
    _high: Long
    _holes: Any  # sorted, separate (first, last) pairs strictly inside the range, or None
    _lower: Side
    _upper: Side  # of -x
    _at_most: dict[Any, Any]  # c -> the code of x <= c, where c is in the domain
    _cuts: list[Any]  # those c, sorted
    _meanings: Meanings
    _equal: dict[Any, Any]  # c -> the code of x = c
    _meaning: dict[Any, Any]  # kernel variable -> (c, the next value), or (c, None) for x = c

    @property
    def name(self) -> str:
        """Its name, or `n` and its number."""
        return self._name if self._name is not None else f"n{self._key // 6 + 1}"

    @property
    def low(self) -> int:
        """The least value that it was declared with."""
        return self._low

    @property
    def high(self) -> int:
        """The greatest value that it was declared with."""
        return self._high

    @property
    def min(self) -> int:
        """Its present lower bound."""
        if self._evidence.is_sandboxed():
            return self._evidence.sandbox.bounds(self)[0]  # type: ignore[no-any-return]
        return self._read(self._lower, 1)

    @property
    def max(self) -> int:
        """Its present upper bound."""
        if self._evidence.is_sandboxed():
            return self._evidence.sandbox.bounds(self)[1]  # type: ignore[no-any-return]
        return -self._read(self._upper, 0)

    @property
    def value(self) -> int | None:
        """Its value, or None while it is unbound."""
        if self._evidence.is_sandboxed():
            return self._evidence.sandbox.value(self)  # type: ignore[no-any-return]
        if self._evidence.task is not None and self._lower.peek() != -self._upper.peek():
            self._evidence.saw_unbound = True
            return None
        low: Long = self._read(self._lower, 1)
        return low if low == -self._read(self._upper, 0) else None

    def _read(self, side: Side, negated: Int) -> Long:
        """A bound, with what it has not been told yet. Nothing changes, so anyone may ask."""
        evidence: Evidence = self._evidence
        value: Long = side.read()
        if evidence.task is None:
            for i in range(evidence.scanned, evidence.trail.size):
                literal: Int = evidence.trail.literals[i]
                if literal & 1 == negated and self._registry.owner(literal) is self:
                    value = max(value, self._meanings.values[literal])
        return value

    def le(self, value: Any) -> Literal:
        """The literal `x <= value`."""
        code = self._at_most.get(value) if type(value) is int else None
        return self._registry.literal(self._cut(integer(value)) if code is None else code)

    def ge(self, value: Any) -> Literal:
        """The literal `x >= value`."""
        return self.le((value if type(value) is int else integer(value)) - 1)._negation

    def eq(self, value: Any) -> Literal:
        """The literal `x = value`."""
        value = value if type(value) is int else integer(value)
        code = self._equal.get(value)
        if code is None:
            if not self._low <= value <= self._high or self._floor(value) != value:
                return self._registry.literal(self._registry.constant ^ 1)
            if value in (self._low, self._high):
                return self.le(value) if value == self._low else self.ge(value)
            code = self._evidence.access.change(self._new_equal, value)
        return self._registry.literal(code)

    def ne(self, value: Any) -> Literal:
        """The literal `x != value`."""
        return self.eq(value)._negation

    def _is_integer(self) -> Flag:
        return True

    def __repr__(self) -> str:
        return self.name

    def _catch_up(self) -> None:
        if self._evidence.task is None and self._registry.kernel.extension is not None:
            self._registry.kernel.extension.scan()

    def _hole(self, value: Any) -> Any:
        if self._holes is not None:
            i = self._holes.bisect_right((value, self._high))
            if i and value <= self._holes[i - 1][1]:
                return self._holes[i - 1]
        return None

    def _floor(self, value: Any) -> Any:
        """The greatest value that is not in a hole and at most this one."""
        hole = self._hole(value)
        return value if hole is None else hole[0] - 1

    def _ceiling(self, value: Any) -> Any:
        hole = self._hole(value)
        return value if hole is None else hole[1] + 1

    def _cut(self, value: Any) -> Int:
        """The code of `x <= value`."""
        if not self._low <= value < self._high:
            return self._registry.constant ^ bool(value < self._low)
        value = self._floor(value)
        code = self._at_most.get(value)
        return self._evidence.access.change(self._new_cut, value) if code is None else code  # type: ignore[no-any-return]

    def _new_cut(self, value: Any) -> Any:
        if value in self._at_most:  # another thread has just made it
            return self._at_most[value]
        i: Int = bisect_left(self._cuts, value)
        code: Int = self._fresh(value, self._ceiling(value + 1))
        if i:
            self._registry.problem.add([self._at_most[self._cuts[i - 1]] ^ 1, code])
        if i < len(self._cuts):
            self._registry.problem.add([code ^ 1, self._at_most[self._cuts[i]]])
        self._at_most[value] = code
        self._cuts.insert(i, value)
        return code

    def _new_equal(self, value: Any) -> Any:
        if value in self._equal:
            return self._equal[value]
        at_most, below = self._cut(value), self._cut(value - 1)
        code = self._equal[value] = self._fresh(value, None)
        self._registry.problem.add([code ^ 1, at_most])
        self._registry.problem.add([code ^ 1, below ^ 1])
        self._registry.problem.add([code, at_most ^ 1, below])
        return code

    def _fresh(self, value: Any, following: Any) -> Int:
        if self._evidence.task is not None or self._evidence.trail.level:
            self._count_step()
        code: Int = self._registry.fresh_for(self)
        self._meaning[code >> 1] = (value, following)
        if following is None:
            self._meanings.enter(code, NO_BOUND, NO_BOUND)
        else:
            self._meanings.enter(code, -value, following)
        return code

    def _count_step(self) -> None:
        """The search is about to make a literal. There is a limit on those of creeping bounds."""
        steps: Int = max(self._lower.witnesses.size, self._upper.witnesses.size)
        if (steps > MANY_STEPS or len(self._meaning) > MANY_LITERALS) and (
            self._high - MANY_LITERALS > self._low
        ):
            self._registry.kernel.limits.creep(self)

    def _reset(self) -> None:
        self._lower = Side(self._low, self._evidence)
        self._upper = Side(-self._high, self._evidence)

    def _bound_at(self) -> Int:
        self._catch_up()
        if self._lower.value != -self._upper.value:
            return -1
        lower: Int = self._lower.position()
        upper: Int = self._upper.position()
        return lower if lower > upper else upper

    def _show(self) -> None:
        self._lower.read()
        self._upper.read()

    def _notice(self, literal: Int) -> Int:
        value: Long = self._meanings.values[literal]
        if value <= (self._lower.value if literal & 1 else self._upper.value):
            return 0
        limit: Long = -(self._upper.value if literal & 1 else self._lower.value)
        if value > limit:
            return 0  # a contradiction, which the clauses will find
        if literal & 1:
            self._lower.tighten(value, literal)
            return 3 if value == limit else 2
        self._upper.tighten(value, literal)
        return 5 if value == limit else 4

    def _justify(self, literal: Int, chain: Int) -> Int:
        meaning = self._meaning[literal >> 1]
        value: Long = meaning[0]
        following = meaning[1]
        low: Long = self._lower.peek()
        high: Long = -self._upper.peek()
        if literal & 1:
            if low > value:
                return self._lower.link(chain)
            if following is None and high < value:
                return self._upper.link(chain)
        elif following is not None:
            if high <= value:
                return self._upper.link(chain)
        elif low == high == value:
            return self._lower.link(self._upper.link(chain))
        return -1

    def _choice(self) -> Int:
        if self._bound_at() >= 0:
            return 0
        if self._evidence.trail.level == 0 and self._lower.value not in self._at_most:
            self._count_step()
        return self._cut(self._lower.value)

    def _codes(self) -> list[int]:
        return [2 * variable for variable in self._meaning]

    def _value_in(self, truths: bytes) -> Any:
        if self._cuts and self._at_most[self._cuts[0]] >> 1 >= len(truths):
            raise IndexError(self)
        found: Any = self._high
        start, end = 0, len(self._cuts)
        while start < end:  # bisect for the first true literal, past those made since the snapshot
            middle = i = (start + end) >> 1
            while i < end and self._at_most[self._cuts[i]] >> 1 >= len(truths):
                i += 1
            if i == end:
                end = middle
            elif truths[self._at_most[self._cuts[i]] >> 1]:
                found, end = self._cuts[i], middle
            else:
                start = i + 1
        return found

    def _satisfies(self, literal: int, value: Any) -> bool:
        constant, following = self._meaning[literal >> 1]
        holds = value == constant if following is None else value <= constant
        return bool(holds != literal & 1)

    def _describe(self, literal: int) -> str:
        value, following = self._meaning[literal >> 1]
        if following is None:
            return f"{self.name}{'!=' if literal & 1 else '='}{value}"
        return f"{self.name}>={following}" if literal & 1 else f"{self.name}<={value}"


def checked_domain(low: Any, high: Any, holes: Any) -> tuple[Any, Any, Any]:
    """The least and greatest values, and the gaps between them."""
    low, high = integer(low), integer(high)
    if low < -MAX_INT or high > MAX_INT:
        raise OverflowError("the bounds of an integer must lie within -2**62 and 2**62")
    gaps: list[Any] = []
    for first, last in sorted(map(span, holes)):
        if first > last or last < low or first > high:
            continue
        if gaps and first <= gaps[-1][1] + 1:
            first, last = gaps[-1][0], max(last, gaps.pop()[1])
        gaps.append((first, last))
    least = gaps.pop(0)[1] + 1 if gaps and gaps[0][0] <= low else low
    greatest = gaps.pop()[0] - 1 if gaps and gaps[-1][1] >= high else high
    if least > greatest:
        raise ValueError(f"an integer from {low} to {high} would have no value")
    return least, greatest, gaps


def new_integer(registry: Registry, least: Any, greatest: Any, gaps: Any, name: Any) -> IntVar:
    registry.truth()
    variable: IntVar = IntVar.__new__(IntVar)
    variable._meanings = meanings_of(registry)
    registry.register(variable, name)
    variable._low, variable._high = least, greatest
    variable._holes = SortedList(gaps) if gaps else None
    variable._at_most, variable._equal, variable._meaning, variable._cuts = {}, {}, {}, []
    variable._reset()
    if least < greatest:
        variable._cut(least)  # marks its place among the variables, and in snapshots
    return variable


def meanings_of(registry: Registry) -> Meanings:
    for other in reversed(registry.compound):
        if isinstance(other, IntVar):
            sibling: IntVar = other
            return sibling._meanings
    return Meanings()


def span(hole: Any) -> tuple[Any, Any]:
    if not isinstance(hole, range):
        return integer(hole), integer(hole)
    if hole.step != 1:
        raise ValueError(f"a hole is an integer or a range with step 1, not {hole!r}")
    return hole.start, hole.stop - 1


def each_change(
    integers: Iterable[IntVar] = (), *, mins: Iterable[IntVar] = (), maxes: Iterable[IntVar] = ()
) -> Stream:
    """A stream: each yield gives an integer whose bounds have changed since it was last given.

    Each is given once at the start. Those in `mins` and `maxes` are watched on that side alone.
    """
    return changes(EACH_CHANGE, IntVar, integers, mins, maxes)


def any_change(
    integers: Iterable[IntVar] = (), *, mins: Iterable[IntVar] = (), maxes: Iterable[IntVar] = ()
) -> Stream:
    """As `each_change`, but one yield stands for all the changes so far, and gives None."""
    return changes(ANY_CHANGE, IntVar, integers, mins, maxes)
