"""Integer variables, whose literals `x <= c` and `x = c` are made on demand.

Each new literal is tied by clauses to its neighbours, so at the clauses' fixpoint the literals
agree with the bounds. The bounds are two stacks of the literals that tightened them.

After Feydy and Stuckey, "Lazy Clause Generation Reengineered".
"""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import Any

import cython
from sortedcontainers import SortedDict, SortedList

from engine.kernel.containers import Stack
from engine.kernel.history import Reversible
from engine.propagators.conditions import ANY_CHANGE, EACH_CHANGE, Stream, changes
from engine.propagators.evidence import Evidence
from engine.propagators.variables import Literal, Registry, Variable

if not cython.compiled:
    from engine.kernel.memory import Int

MAX_INT = 2**62


class Side(Reversible):
    """The values that one bound has had on this branch, each with the literal that says so."""

    def __init__(self, declared: Any, evidence: Evidence) -> None:
        self.evidence = evidence
        self.values: list[Any] = [declared]
        self.witnesses = Stack()
        self.witnesses.push(0)
        self.value = declared

    def tighten(self, value: Any, witness: Int) -> None:
        self.values.append(value)
        self.witnesses.push(witness)
        self.value = value
        self.evidence.history.remember(self, 0)

    def revert(self, note: Int) -> None:
        self.values.pop()
        self.witnesses.size -= 1
        self.value = self.values[self.witnesses.size - 1]

    def visible(self) -> Int:
        """The index of the entry that stood at the horizon."""
        i: Int = self.witnesses.size - 1
        while i and (
            self.evidence.trail.positions[self.witnesses.items[i] >> 1] >= self.evidence.horizon
        ):
            i -= 1
        return i

    def read(self) -> Any:
        i: Int = self.visible()
        if i:
            self.evidence.see(self.witnesses.items[i])
        return self.values[i]

    def link(self, chain: Int) -> Int:
        i: Int = self.visible()
        return self.evidence.link(self.witnesses.items[i], chain) if i else chain

    def position(self) -> Int:
        witness: Int = self.witnesses.items[self.witnesses.size - 1]
        return self.evidence.trail.positions[witness >> 1] if witness else 0


class IntVar(Variable):
    """An integer variable. `min` and `max` are its present bounds."""

    _low: Any
    _high: Any
    _holes: Any  # sorted, separate (first, last) pairs strictly inside the range, or None
    _lower: Side
    _upper: Side
    _at_most: Any  # sorted: c -> the code of x <= c, where c is in the domain
    _equal: dict[Any, Any]  # c -> the code of x = c
    _meaning: dict[Any, Any]  # kernel variable -> (c, the next value), or (c, None) for x = c

    @property
    def name(self) -> str:
        return self._name if self._name is not None else f"n{self._key // 6 + 1}"

    @property
    def min(self) -> int:
        return self._read(self._lower, 0)  # type: ignore[no-any-return]

    @property
    def max(self) -> int:
        return self._read(self._upper, 1)  # type: ignore[no-any-return]

    @property
    def value(self) -> int | None:
        """Its value, or None while it is unbound."""
        if self._evidence.sandbox is not None:
            return self._evidence.sandbox.value(self)  # type: ignore[no-any-return]
        self._catch_up()
        if self._lower.values[self._lower.visible()] != self._upper.values[self._upper.visible()]:
            return None
        self._lower.read()
        return self._upper.read()  # type: ignore[no-any-return]

    def le(self, value: Any) -> Literal:
        """The literal `x <= value`."""
        code = self._at_most.get(value) if type(value) is int else None
        return self._registry.literal(self._cut(integer(value)) if code is None else code)

    def ge(self, value: Any) -> Literal:
        """The literal `x >= value`."""
        return self.le((value if type(value) is int else integer(value)) - 1)._negation

    def eq(self, value: Any) -> Literal:
        """The literal `x = value`."""
        value = integer(value)
        code = self._equal.get(value)
        if code is None:
            if not self._low <= value <= self._high or self._floor(value) != value:
                return self._registry.literal(self._registry.constant ^ 1)
            if value in (self._low, self._high):
                return self.le(value) if value == self._low else self.ge(value)
            at_most, below = self._cut(value), self._cut(value - 1)
            code = self._equal[value] = self._fresh(value, None)
            self._registry.problem.add([code ^ 1, at_most])
            self._registry.problem.add([code ^ 1, below ^ 1])
            self._registry.problem.add([code, at_most ^ 1, below])
        return self._registry.literal(code)

    def ne(self, value: Any) -> Literal:
        """The literal `x != value`."""
        return self.eq(value)._negation

    def __repr__(self) -> str:
        return self.name

    def _read(self, side: Side, index: Int) -> Any:
        if self._evidence.sandbox is not None:
            return self._evidence.sandbox.bounds(self)[index]
        self._catch_up()
        return side.read()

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
        if code is None:
            i = self._at_most.bisect_left(value)
            code = self._fresh(value, self._ceiling(value + 1))
            if i:
                self._registry.problem.add([self._at_most.peekitem(i - 1)[1] ^ 1, code])
            if i < len(self._at_most):
                self._registry.problem.add([code ^ 1, self._at_most.peekitem(i)[1]])
            self._at_most[value] = code
        return code  # type: ignore[no-any-return]

    def _fresh(self, value: Any, following: Any) -> Any:
        code: Int = self._registry.fresh_for(self)
        self._meaning[code >> 1] = (value, following)
        return code

    def _reset(self) -> None:
        self._lower, self._upper = Side(self._low, self._evidence), Side(self._high, self._evidence)

    def _bound_at(self) -> Int:
        self._catch_up()
        if self._lower.value != self._upper.value:
            return -1
        lower: Int = self._lower.position()
        upper: Int = self._upper.position()
        return lower if lower > upper else upper

    def _show(self) -> None:
        self._lower.read()
        self._upper.read()

    def _notice(self, literal: Int) -> Int:
        value, following = self._meaning[literal >> 1]
        if following is None or not self._lower.value <= value < self._upper.value:
            return 0  # no news, or a contradiction that the clauses will find
        if literal & 1:
            self._lower.tighten(following, literal)
            return 3 if following == self._upper.value else 2
        self._upper.tighten(value, literal)
        return 5 if value == self._lower.value else 4

    def _justify(self, literal: Int, chain: Int) -> Int:
        value, following = self._meaning[literal >> 1]
        low = self._lower.values[self._lower.visible()]
        high = self._upper.values[self._upper.visible()]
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
        return 0 if self._bound_at() >= 0 else self._cut(self._lower.value)

    def _codes(self) -> list[int]:
        return [2 * variable for variable in self._meaning]

    def _value_in(self, truths: bytes) -> Any:
        if self._at_most and self._at_most[self._low] >> 1 >= len(truths):
            raise IndexError(self)
        for value, code in self._at_most.items():
            if code >> 1 < len(truths) and truths[code >> 1]:
                return value
        return self._high

    def _satisfies(self, literal: int, value: Any) -> bool:
        constant, following = self._meaning[literal >> 1]
        holds = value == constant if following is None else value <= constant
        return bool(holds != literal & 1)

    def _describe(self, literal: int) -> str:
        value, following = self._meaning[literal >> 1]
        if following is None:
            return f"{self.name}{'!=' if literal & 1 else '='}{value}"
        return f"{self.name}>={following}" if literal & 1 else f"{self.name}<={value}"


def integer(value: Any) -> Any:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{value!r:.80} ({type(value).__name__}) is not an integer")
    return operator.index(value)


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
    registry.register(variable, name)
    variable._low, variable._high = least, greatest
    variable._holes = SortedList(gaps) if gaps else None
    variable._at_most, variable._equal, variable._meaning = SortedDict(), {}, {}
    variable._reset()
    if least < greatest:
        variable._cut(least)  # marks its place among the variables, and in snapshots
    return variable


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
