"""Linear comparisons over few values, as clauses.

Clauses propagate faster than a goal does, and tie the literals of single values together, which
bounds alone would not. Those for an inequality are the order encoding of Tamura et al., "Compiling
Finite Linear CSP into SAT".
"""

from __future__ import annotations

from typing import Any

import cython

from engine.kernel.containers import Stack
from engine.kernel.formula import Cnf
from engine.variables.literals import Literal, Registry
from engine.variables.views import View

if not cython.compiled:
    from engine.kernel.memory import Flag, Int, Long

FEW = 128  # combinations of values, of all terms but the widest, for which clauses beat a goal
FEW_PAIRS = 400  # the same, for three terms
LINKED = 256  # values, up to which an equation between two variables carries holes across
BUDGET = 600_000  # combinations in one engine; after those, goals take less memory
REACH = 2**58  # of one term, and of the constant, so that sums fit in 64 bits


class Encoding:
    """Writes the clauses of one comparison after another."""

    def __init__(self, registry: Registry) -> None:
        self.numbering = registry.kernel.numbering
        self.budget: Any = BUDGET
        self.terms: list[View] = []  # the one with the most values comes last
        self.unless = Stack()  # the literals so far of the clauses that are being written
        self.clauses = Cnf()

    def encode(self, terms: Any, relation: str, constant: Any, condition: Any) -> Cnf | None:
        """The clauses of a comparison in normal form, or None if a goal would be better."""
        if len(terms) > 8 or not self.load(terms, constant, condition):
            return None
        count: Any = 1
        for view in self.terms[: len(terms) - 1]:
            count *= view._declared_size()
        if count > (FEW_PAIRS if len(terms) == 3 else FEW) or count > self.budget:
            return None
        self.budget -= 4 * count if relation == "==" else count
        if relation == "!=":
            self.by_values(0, constant, False)
            return self.clauses
        self.by_bounds(0, constant)
        if relation == "==":
            self.terms = [-view for view in self.terms]
            self.by_bounds(0, -constant)
            if len(terms) == 2:
                self.link(-constant)
        return self.clauses

    def links(self, terms: Any, constant: Any) -> Cnf | None:
        """For an equation that goals enforce: the clauses that carry holes across it, if any."""
        if len(terms) != 2 or not self.load(terms, constant, None):
            return None
        if not 2 < self.terms[0]._declared_size() <= LINKED:
            return None
        self.link(constant)
        return self.clauses

    def load(self, terms: Any, constant: Any, condition: Literal | None) -> Flag:
        """Begin a comparison. False if its numbers are too large."""
        x: View
        for a, x in terms:
            if abs(a) * max(1, -x.low, x.high) > REACH:
                return False
        self.terms = [x if a == 1 else x.negated() if a == -1 else x * a for a, x in terms]
        self.terms.sort(key=View._declared_size)
        self.clauses, self.unless.size = Cnf(), 0
        if condition is not None:
            self.unless.push(condition._code ^ 1)
        return abs(constant) <= REACH  # type: ignore[no-any-return]

    def link(self, constant: Long) -> None:
        self.by_values(0, constant, True)
        if self.terms[1]._declared_size() <= LINKED:
            self.terms.reverse()
            self.by_values(0, constant, True)

    def by_bounds(self, i: Int, rest: Long) -> Flag:
        """If the terms before one reach their values, those from it on add up to at most the rest.

        Returns whether they cannot, in which case greater values before it need no clauses.
        """
        view: View = self.terms[i]
        least: Long = 0
        most: Long = 0
        for k in range(i, len(self.terms)):
            later: View = self.terms[k]
            least, most = least + later.low, most + later.high
        if rest < least:
            self.write(0)
        elif rest < most and i == len(self.terms) - 1:
            self.write(view._at_least(rest + 1) ^ 1)
        elif rest < most:
            self.by_bounds(i + 1, rest - view.low)
            value: Long = view.low
            hopeless: Flag = False
            while value < view.high and not hopeless:
                value = view._following(value)
                self.unless.push(view._at_least(value) ^ 1)
                hopeless = self.by_bounds(i + 1, rest - value)
                self.unless.size -= 1
        return rest < least

    def by_values(self, i: Int, rest: Long, equal: Flag) -> None:
        """If the terms before the last have some values, it is, or is not, what they leave."""
        view: View = self.terms[i]
        if i == len(self.terms) - 1:
            matches: Int = view._equal(rest)
            if matches != view._truth() ^ 1:
                self.write(matches ^ (not equal))
            elif equal:
                self.write(0)
        else:
            value: Long = view.low
            while True:
                self.unless.push(view._equal(value) ^ 1)
                self.by_values(i + 1, rest - value, equal)
                self.unless.size -= 1
                if value == view.high:
                    break
                value = view._following(value)

    def write(self, last: Int) -> None:
        for i in range(self.unless.size):
            self.clauses.push(self.numbering.number(self.unless.items[i]))
        if last:
            self.clauses.push(self.numbering.number(last))
        self.clauses.push(0)
