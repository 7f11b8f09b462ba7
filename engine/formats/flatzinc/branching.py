"""Search annotations as an order of decisions."""

from __future__ import annotations

import random
from collections.abc import Callable
from typing import Any

from engine.formats.flatzinc.model import Annotation, BoolSymbol, IntSymbol
from engine.formats.flatzinc.translation import Translation
from engine.propagators.integers import IntVar
from engine.propagators.variables import Literal

COUNTED = 512  # of a domain with more values than this, just the bounds are looked at


def order_for(t: Translation, annotations: list[Annotation], seed: int) -> Any:
    """The `order` of a strategy that follows the annotations, or None if they ask for nothing."""
    chance = random.Random(seed)
    phases = []
    pending: list[Any] = annotations[::-1]
    while pending:
        match pending.pop():
            case Annotation("seq_search", [list(inner)]):
                pending += inner[::-1]
            case Annotation(
                "int_search" | "bool_search",
                [list(items), Annotation(select, _), Annotation(choice, _), *_],
            ):
                symbols = [item for item in items if type(item) in (BoolSymbol, IntSymbol)]
                phases.append(Phase(t, symbols, select, choice, chance))
    if not any(phase.variables for phase in phases):
        return None
    static = [phase.static() for phase in phases]
    if all(order is not None for order in static):
        return [variable for order in static for variable in order or ()]

    def choose() -> Literal | None:
        level = t.solver.level
        for phase in phases:
            while phase.cursors[-1][0] >= level:
                phase.cursors.pop()
        for phase in phases:
            if (literal := phase.choose()) is not None:
                return literal
        return None

    return choose


class Phase:
    """One `int_search` or `bool_search`. A choice that is not known is taken as the plainest."""

    def __init__(
        self, t: Translation, symbols: list[Any], select: str, choice: str, chance: random.Random
    ) -> None:
        self.t, self.choice, self.chance = t, choice, chance
        self.variables = t.operands(symbols)
        self.cursors = [(-1, 0)]  # at a level, every variable before a position was bound
        self.symbols = dict(zip(self.variables, symbols, strict=True))
        self.listed: dict[IntVar, list[tuple[int, Literal]] | None] = {}
        keys: dict[str, Callable[[Any], int]] = {
            "first_fail": self.size,
            "most_constrained": self.size,
            "dom_w_deg": self.size,
            "anti_first_fail": lambda x: -self.size(x),
            "smallest": lambda x: x.min if type(x) is IntVar else 0,
            "largest": lambda x: -x.max if type(x) is IntVar else -1,
            "max_regret": lambda x: self.values(x)[0] - self.values(x)[1],
        }
        self.key = keys.get(select)
        if all(type(x) is Literal for x in self.variables):
            self.key = None  # they are all alike
        self.high_first = choice in ("indomain_max", "indomain_reverse_split", "outdomain_min")

    def static(self) -> list[Any] | None:
        """The phase as a list of variables, each with its first value first, if it can be one."""
        if self.key is not None or "random" in self.choice:
            return None
        lowest = self.choice in ("indomain", "indomain_min")
        if not lowest and any(type(x) is IntVar for x in self.variables):
            return None
        return [x if type(x) is IntVar or self.high_first else ~x for x in self.variables]

    def values(self, x: Any) -> Any:
        """The values that are left, in order."""
        if type(x) is Literal:
            return range(2)
        if x not in self.listed:
            symbol = self.symbols[x]
            few = self.t.size(symbol) <= COUNTED
            self.listed[x] = [(v, x.eq(v)) for v in self.t.domain(symbol)] if few else None
        low, high, listed = x.min, x.max, self.listed[x]
        if listed is None:
            return range(low, high + 1)
        return [v for v, equal in listed if low <= v <= high and equal.value is not False]

    def size(self, x: Any) -> int:
        values = self.values(x)
        return int(values.stop - values.start if type(values) is range else len(values))

    def first_unbound(self) -> int:
        i = self.cursors[-1][1]
        while i < len(self.variables) and self.variables[i].value is not None:
            i += 1
        if i > self.cursors[-1][1]:
            self.cursors.append((self.t.solver.level, i))
        return i

    def choose(self) -> Literal | None:
        start = self.first_unbound()
        if start == len(self.variables):
            return None
        x = self.variables[start]
        if self.key is not None:
            x = min([x for x in self.variables[start:] if x.value is None], key=self.key)
        if type(x) is Literal:
            high = self.chance.random() < 0.5 if "random" in self.choice else self.high_first
            return x if high else ~x
        literal = self.branch(x)
        return literal if literal.value is None else x.le(x.min)  # it fell in a hole

    def branch(self, x: IntVar) -> Literal:
        low, high = x.min, x.max
        middle = (low + high) // 2
        match self.choice:
            case "indomain_max":
                return x.ge(high)
            case "outdomain_min":
                return x.ge(low + 1)
            case "outdomain_max":
                return x.le(high - 1)
            case "indomain_split" | "indomain_interval":
                return x.le(middle)
            case "indomain_reverse_split":
                return x.ge(middle + 1)
            case "indomain_split_random":
                return self.chance.choice([x.le(middle), x.ge(middle + 1)])
            case "indomain_middle":
                values = self.values(x)
                near = [middle] if type(values) is range else values
                return x.eq(min(near, key=lambda v: abs(2 * v - low - high)))
            case "indomain_median" | "outdomain_median":
                value = self.values(x)[(self.size(x) - 1) // 2]
            case "indomain_random" | "outdomain_random":
                value = self.values(x)[self.chance.randrange(self.size(x))]
            case _:
                return x.le(low)
        return x.eq(value) if self.choice.startswith("in") else x.ne(value)
