"""The table constraint, as a formula on which unit propagation removes every unsupported value.

After Bacchus, "GAC Via Unit Propagation".
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from itertools import pairwise

from engine.kernel.formula import members, sequence
from engine.modelling.operands import Operand, checked_operands, equals, listed_values, whole
from engine.variables.expressions import Expression, Formula, all_of, any_of
from engine.variables.integers import IntVar
from engine.variables.literals import Variable


def table(variables: Iterable[Operand], rows: Iterable[Iterable[Hashable]]) -> Formula:
    """The variables take the values of one of the rows. `~table(...)` forbids the rows instead."""
    columns = checked_operands(sequence(variables, "the variables of table"), "table", True)
    allowed = dict.fromkeys(checked_row(row, len(columns)) for row in members(rows, "a table"))
    matches = {row: all_of(map(equals, columns, row)) for row in allowed}
    rules = [any_of(matches.values())]
    for i, column in enumerate(columns):
        supports: dict[Hashable, list[Formula]] = {}
        if not isinstance(column, IntVar | Expression):
            supports = {value: [] for value in listed_values(column)}
        for row, match in matches.items():
            supports.setdefault(row[i], []).append(match)
        rules += [equals(column, value) >> any_of(some) for value, some in supports.items()]
        if isinstance(column, IntVar):
            rules += within(column, supports)
    return all_of(rules)


def within(column: IntVar, values: Iterable[Hashable]) -> list[Formula]:
    """An integer lies in none of the gaps between some values, however wide they are."""
    numbers = sorted(number for number in map(whole, values) if number is not None)
    if not numbers:
        return []
    gaps = [column.le(a) | column.ge(b) for a, b in pairwise(numbers) if a + 1 < b]
    return [column.ge(numbers[0]) & column.le(numbers[-1]), *gaps]


def checked_row(row: Iterable[Hashable], width: int) -> tuple[Hashable, ...]:
    values = tuple(sequence(row, "a row of a table"))
    if len(values) != width:
        raise ValueError(f"the row {values!r:.80} has {len(values)} values for {width} variables")
    for value in values:
        if isinstance(value, Variable):
            raise TypeError(f"a row of a table holds values, not the variable {value!r}")
    return values
