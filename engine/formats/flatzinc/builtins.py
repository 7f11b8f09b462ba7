"""Every predicate that a model may call, with its signature and its translation."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from engine.constraints import all_different
from engine.constraints.arithmetic import (
    absolute,
    maximum,
    minimum,
    power,
    product,
    quotient,
    remainder,
)
from engine.constraints.circuits import circuit
from engine.constraints.elements import element
from engine.constraints.scheduling import cumulative, no_overlap
from engine.formats.flatzinc.comparisons import COMPARISONS, Linear
from engine.formats.flatzinc.model import BoolSymbol, IntSet, IntSymbol
from engine.formats.flatzinc.translation import Translation
from engine.propagators.variables import Literal

Post = Callable[..., None]


class Builtin(NamedTuple):
    signature: tuple[str, ...]
    post: Post  # takes the translation, and then the arguments


BUILTINS: dict[tuple[str, int], Builtin] = {}  # by name and number of arguments


def builtin(name: str, signature: str, post: Post) -> None:
    types = tuple(signature.split(", "))
    BUILTINS[name, len(types)] = Builtin(types, post)


def relation(name: str, signature: str, post: Post) -> None:
    """A builtin with its `_reif` and `_imp` forms. `post` takes a control and a mode last."""
    controlled = f"{signature}, var bool"
    builtin(name, signature, lambda t, *args: post(t, *args, True, ""))
    builtin(f"{name}_reif", controlled, lambda t, *args: post(t, *args, "reif"))
    builtin(f"{name}_imp", controlled, lambda t, *args: post(t, *args, "imp"))


def connective(name: str, signature: str, post: Post) -> None:
    """A relation whose reified form also goes by its bare name."""
    relation(name, signature, post)
    builtin(name, f"{signature}, var bool", lambda t, *args: post(t, *args, "reif"))


# Comparisons


def comparing(read: Callable[..., Linear]) -> Post:
    return lambda t, *args: t.compare(read(*args[:-2]), *args[-2:])


def bool2int(t: Translation, b: Any, x: Any) -> None:
    if type(x) is IntSymbol and x not in t.made:
        t.alias(x, t.literal(b))
    else:
        t.member(x, IntSet([(0, 1)]), True, "")
        t.same(~t.at_most(x, 0), b, "reif")


for name, (signature, read) in COMPARISONS.items():
    relation(name, signature, comparing(read))
builtin("bool2int", "var bool, var int", bool2int)
relation("set_in", "var int, set of int", Translation.member)


# Booleans


def clause(t: Translation, positive: Any, negative: Any, control: Any, mode: str) -> None:
    literals = t.literals(positive) + [~t.literal(item) for item in negative]
    t.any_of(literals, t.literal(control), mode)


def conjunction(t: Translation, positive: Any, negative: Any, control: Any, mode: str) -> None:
    literals = t.literals(positive) + [~t.literal(item) for item in negative]
    t.all_of(literals, t.literal(control), mode)


def parity(t: Translation, items: list[Any], control: Any, mode: str, *, odd: bool = True) -> None:
    """An odd, or an even, number of the items are true."""
    if len(items) == 2 and control is True:
        new, old = items if type(items[0]) is BoolSymbol and items[0] not in t.made else items[::-1]
        t.same(~t.literal(old) if odd else t.literal(old), new, "reif")
        return
    *literals, last = [t.false] * (2 - len(items)) + t.literals(items)
    so_far = literals[0]
    for literal in literals[1:]:
        before, so_far = so_far, t.fresh()
        t.differ(before, literal, so_far, "reif")
    t.differ(so_far, last if odd else ~last, t.literal(control), mode)


PAIR = "var bool, var bool"
relation("bool_clause", "var bool[], var bool[]", clause)
relation("bool_eq", PAIR, lambda t, a, b, *how: parity(t, [a, b], *how, odd=False))
relation("bool_ne", PAIR, lambda t, a, b, *how: parity(t, [a, b], *how))
relation("bool_not", PAIR, lambda t, a, b, *how: parity(t, [a, b], *how))
relation("bool_le", PAIR, lambda t, a, b, *how: clause(t, [b], [a], *how))
relation("bool_ge", PAIR, lambda t, a, b, *how: clause(t, [a], [b], *how))
relation("bool_lt", PAIR, lambda t, a, b, *how: conjunction(t, [b], [a], *how))
relation("bool_gt", PAIR, lambda t, a, b, *how: conjunction(t, [a], [b], *how))
connective("bool_xor", PAIR, lambda t, a, b, *how: parity(t, [a, b], *how))
connective("bool_or", PAIR, lambda t, a, b, *how: clause(t, [a, b], [], *how))
connective("bool_and", PAIR, lambda t, a, b, *how: conjunction(t, [a, b], [], *how))
connective("array_bool_xor", "var bool[]", parity)
connective("array_bool_or", "var bool[]", lambda t, xs, *how: clause(t, xs, [], *how))
connective("array_bool_and", "var bool[]", lambda t, xs, *how: conjunction(t, xs, [], *how))


# Functions


def function(name: str, signature: str, make: Callable[..., Any], **options: Any) -> None:
    """A builtin that is one of the library's constraints, with the same arguments."""

    def post(t: Translation, *args: Any) -> None:
        operands = [t.operands(a) if type(a) is list else t.operand(a) for a in args]
        t.solver.post(make(*operands, **options))

    builtin(name, signature, post)


def int_element(t: Translation, index: Any, array: list[Any], result: Any) -> None:
    if all(type(item) is int for item in array):
        t.table([index, result], list(enumerate(array, 1)))
    else:
        t.solver.post(element(t.operand(index), t.operands(array), t.operand(result), first=1))


def bool_element(t: Translation, index: Any, array: list[Any], result: Any) -> None:
    t.member(index, IntSet([(1, len(array))]), True, "")
    value = t.literal(result)
    chosen = [(t.equals(index, i), t.literal(item)) for i, item in enumerate(array, 1)]
    for here, item in chosen:
        t.differ(item, ~value, here, "imp")
    for side, lacking in (value, t.false), (~value, t.true):
        t.any_of([here for here, item in chosen if item is not lacking], side, "imp")


TRIPLE = "var int, var int, var int"
function("int_abs", "var int, var int", absolute)
function("int_times", TRIPLE, product)
function("int_div", TRIPLE, quotient, rounding="truncate")
function("int_mod", TRIPLE, remainder, rounding="truncate")
function("int_pow", TRIPLE, power)
function("int_pow_fixed", "var int, int, var int", power)
function("int_min", TRIPLE, lambda x, y, z: minimum([x, y], z))
function("int_max", TRIPLE, lambda x, y, z: maximum([x, y], z))
function("array_int_minimum", "var int, var int[]", lambda z, xs: minimum(xs, z))
function("array_int_maximum", "var int, var int[]", lambda z, xs: maximum(xs, z))
builtin("array_int_element", "var int, int[], var int", int_element)
builtin("array_bool_element", "var int, bool[], var bool", bool_element)
for kind, post in ("int", int_element), ("bool", bool_element):
    builtin(f"array_var_{kind}_element", f"var int, var {kind}[], var {kind}", post)
    builtin(f"array_var_{kind}_element_nonshifted", f"var int, var {kind}[], var {kind}", post)


# The globals of mznlib


def distinct(t: Translation, items: list[Any]) -> None:
    t.solver.post(all_different([t.integer(item) for item in items]))


def rows_of(cells: list[int], width: int) -> list[tuple[int, ...]]:
    if width < 1 or len(cells) % width:
        raise ValueError(f"{len(cells)} values do not make rows of {width}")
    return [tuple(cells[i : i + width]) for i in range(0, len(cells), width)]


def table(t: Translation, items: list[Any], cells: list[int]) -> None:
    t.table(items, rows_of(cells, len(items)))


def regular(
    t: Translation, word: list[Any], symbols: int, cells: list[int], start: int, final: IntSet
) -> None:
    """Unroll the automaton, with a literal for each state and each move that can be of use.

    After Quimper and Walsh, "Decomposing Global Grammar Constraints".
    """
    moves = rows_of(cells, symbols)
    if not 1 <= start <= len(moves) or not all(0 <= state <= len(moves) for state in cells):
        raise ValueError(f"a state is not from 1 to {len(moves)}")
    layers, states = [], {start}
    for item in word:
        letters = [s for s in range(1, symbols + 1) if t.equals(item, s) is not t.false]
        steps = [(q, s, moves[q - 1][s - 1]) for q in sorted(states) for s in letters]
        layers.append([step for step in steps if step[2]])
        states = {step[2] for step in layers[-1]}
    after = {q: t.fresh() for q in sorted(states) if q in final}
    t.any_of(list(after.values()), t.true, "")
    for item, layer in zip(reversed(word), reversed(layers), strict=True):
        layer = [step for step in layer if step[2] in after]
        before = {q: t.fresh() for q in dict.fromkeys(step[0] for step in layer)}
        uses: dict[tuple[int, Literal], list[Literal]] = {}
        for q, s, following in layer:
            move, letter = t.fresh(), t.equals(item, s)
            t.clauses.append([~before[q], ~letter, move])
            for use in enumerate((before[q], letter, after[following])):
                uses.setdefault(use, []).append(move)
        for (_, literal), taken in uses.items():
            t.any_of(taken, literal, "reif")
        t.member(item, IntSet((s, s) for _, s, _ in layer), True, "")
        after = before
    t.all_of(list(after.values()), t.true, "")


TASKS = "var int[], var int[]"
builtin("fzn_all_different_int", "var int[]", distinct)
builtin("engine_table_int", "var int[], int[]", table)
builtin("engine_table_bool", "var bool[], bool[]", table)
builtin("engine_regular", "var int[], int, int[], int, set of int", regular)
function("engine_circuit", "var int[], int", lambda xs, first: circuit(xs, first=first))
function("fzn_cumulative", f"{TASKS}, var int[], var int", cumulative)
function("fzn_disjunctive", TASKS, no_overlap)
function("fzn_disjunctive_strict", TASKS, no_overlap, strict=True)
