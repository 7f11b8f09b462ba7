"""Turning formulas into clauses.

What is required is taken apart into clauses directly. What lies deeper gets a helper variable,
after Tseitin. A helper is defined in both directions, so the user's variables fix its value and it
adds no solutions. Every walk keeps its own stack, since a formula may be of any depth.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import singledispatch
from typing import Any, TypeAlias
from weakref import WeakKeyDictionary

from engine.modelling.operands import check_owner
from engine.posting import expand, name_in_force
from engine.solver import Engine
from engine.variables.expressions import CONNECTIVES, Equality, Formula, truth_valued
from engine.variables.literals import Literal

Signed: TypeAlias = tuple[Any, bool]  # a literal or a formula other than ~f, and whether it holds

COPIED_UP_TO = 16  # leaves: a shared part this small is written out again, and needs no helper
LONGEST_GUARD = 3  # a | (b & c) becomes (a | b) & (a | c) when `a` has at most this many literals

# For each engine, the number of the helper that stands for each gate.
helpers: WeakKeyDictionary[Engine, dict[Any, int]] = WeakKeyDictionary()


def literal_for(solver: Engine, formula: Literal | Formula) -> Literal:
    """A literal that is true just when the formula is: to assume, count, wait for or look up."""
    if not isinstance(solver, Engine):
        raise TypeError(f"literal_for takes an Engine and then a formula, not {solver!r:.80}")
    root = signed(truth_valued(formula, "literal_for"), True)
    return solver.literal(Encoder(solver, root[0]).number(root))


@expand.register
def post_formula(formula: Formula, solver: Engine) -> None:
    root = signed(formula, True)
    Encoder(solver, root[0]).require(root)


@singledispatch
def define_atom(atom: Any, solver: Engine) -> Literal:
    """A literal equivalent to an atom. Each class of atom registers here, and with `expand`."""
    raise TypeError(f"{atom!r:.80} is not a formula that can be posted")


@singledispatch
def imply_atom(atom: Any, solver: Engine, condition: Literal) -> None:
    """Require an atom where a literal is true. Register a cheaper way than defining it, if any."""
    solver.add_clause([~condition, define_atom(atom, solver)])


@singledispatch
def prepare_atom(atom: Any, solver: Engine) -> None:
    """Raise whatever posting an atom would, and require nothing."""


def signed(item: Any, holds: bool) -> Signed:
    if isinstance(item, Equality):
        return signed(item._spelt_out(), holds)
    if isinstance(item, Formula) and item._operator == "~":
        return signed(item._operands[0], not holds)
    return item, holds


def kind(item: Any, holds: bool) -> str:
    """What it is once its negation is pushed inwards: "&", "|", "^", "atom" or "literal"."""
    if not isinstance(item, Formula):
        return "literal"
    if item._operator not in CONNECTIVES:
        return "atom"
    if item._operator == "^":
        return "^"
    return "&" if (item._operator == "&") == holds else "|"


def parts(item: Formula, holds: bool) -> list[Signed]:
    """The operands that go with `kind`."""
    if item._operator in (">>", "^"):
        left, right = item._operands
        return [signed(left, item._operator == "^" or not holds), signed(right, holds)]
    return [signed(part, holds) for part in item._operands]


class Encoder:
    """Encodes one formula. It checks every leaf first, so that a bad one leaves nothing posted."""

    def __init__(self, solver: Engine, root: Any) -> None:
        self.solver = solver
        self.gates = helpers.setdefault(solver, {})
        self.numbers: dict[int, int] = {}  # like the next two, by the id of a literal or formula
        self.uses: Counter[int] = Counter()
        self.leaves: dict[int, int] = {}  # how many it has, counted as far as matters
        self.survey(root)

    def survey(self, root: Any) -> None:
        stack: list[tuple[Any, list[Signed] | None]] = [(root, None)]
        while stack:
            item, below = stack.pop()
            if below is not None:
                leaves = sum(self.leaves[id(part)] for part, _ in below)
                self.leaves[id(item)] = min(max(leaves, 2), COPIED_UP_TO + 1)
                continue
            self.uses[id(item)] += 1
            if self.uses[id(item)] > 1:
                continue
            self.leaves[id(item)] = 1
            if not isinstance(item, Formula):
                self.numbers[id(item)] = int(self.solver.literal(item))
            elif item._operator not in CONNECTIVES:
                check_owner(self.solver, item._variables())
            else:
                below = parts(item, True)
                stack.append((item, below))
                stack += [(part, None) for part, _ in below]

    def may_copy(self, item: Any) -> bool:
        return self.uses[id(item)] == 1 or self.leaves[id(item)] <= COPIED_UP_TO

    def flattened(self, whole: Signed, *, fully: bool = False) -> Iterator[Signed]:
        """The operands of a nest of & or of |, each once. Large shared parts stay whole."""
        connective = kind(*whole)
        stack, met = parts(*whole)[::-1], set()
        while stack:
            item, holds = part = stack.pop()
            if (id(item), holds) not in met:
                met.add((id(item), holds))
                if kind(*part) == connective and (fully or self.may_copy(item)):
                    stack += parts(*part)[::-1]
                else:
                    yield part

    def require(self, root: Signed) -> None:
        clauses: list[list[int]] = []
        atoms: list[tuple[list[int], Formula]] = []
        stack: list[tuple[list[int], Signed]] = [([], root)]  # one of the guard holds, or the part
        while stack:
            guard, part = stack.pop()
            connective = kind(*part)
            if connective == "&":
                conjuncts = list(self.flattened(part, fully=not guard))
                for conjunct in reversed(conjuncts):
                    if not guard or self.may_copy(conjunct[0]):
                        stack.append((guard, conjunct))
                    else:
                        clauses.append([*guard, self.number(conjunct)])
            elif connective == "|":
                options = list(self.flattened(part))
                last = self.distributable(guard, options)
                clause = guard + [self.number(option) for option in options if option is not last]
                if last is None:
                    clauses.append(clause)
                else:
                    stack.append((clause, last))
            elif connective == "^":
                a, b = map(self.number, parts(*part))
                clauses += [[*guard, a, b], [*guard, -a, -b]]
            elif connective == "atom" and len(guard) <= 1:
                atoms.append((guard, part[0] if part[1] else ~part[0]))
            else:
                clauses.append([*guard, self.number(part)])
        for _, atom in atoms[1:]:
            prepare_atom(atom, self.solver)
        for guard, atom in atoms:
            if guard:
                imply_atom(atom, self.solver, self.solver.literal(-guard[0]))
            else:
                self.solver.post(atom)
        self.solver.add_clauses(clauses)

    def distributable(self, guard: list[int], options: list[Signed]) -> Signed | None:
        """The one option of a clause that is no literal, if the rest can be its guard."""
        compound = [option for option in options if isinstance(option[0], Formula)]
        if len(compound) != 1 or len(guard) + len(options) - 1 > LONGEST_GUARD:
            return None
        return compound[0] if self.may_copy(compound[0][0]) else None

    def number(self, whole: Signed) -> int:
        """The DIMACS number of a literal that is equivalent to a part."""
        numbers = self.numbers
        stack: list[tuple[Any, list[Signed] | None]] = [(whole[0], None)]
        while stack:
            item, inputs = stack.pop()
            if id(item) in numbers:
                continue
            connective = kind(item, True)
            if connective == "atom":
                numbers[id(item)] = int(define_atom(item, self.solver))
            elif inputs is None:
                inputs = parts(item, True) if connective == "^" else [*self.flattened((item, True))]
                stack.append((item, inputs))
                stack += [(part, None) for part, _ in reversed(inputs)]
            else:
                wires = [numbers[id(part)] * (1 if holds else -1) for part, holds in inputs]
                if connective == "|":
                    numbers[id(item)] = -self.conjunction([-wire for wire in wires])
                elif connective == "&":
                    numbers[id(item)] = self.conjunction(wires)
                else:
                    numbers[id(item)] = self.difference(*wires)
        return numbers[id(whole[0])] * (1 if whole[1] else -1)

    def conjunction(self, wires: list[int]) -> int:
        wires = sorted(set(wires))
        if len(wires) == 1:
            return wires[0]
        key = self.key("&", *wires)
        if key not in self.gates:
            out = int(self.solver.new_bool(auxiliary=True))
            self.solver.add_clauses([[out, *[-w for w in wires]], *[[-out, w] for w in wires]])
            self.gates[key] = out
        return self.gates[key]

    def difference(self, left: int, right: int) -> int:
        a, b = sorted((abs(left), abs(right)))
        key = self.key("^", a, b)
        if key not in self.gates:
            out = int(self.solver.new_bool(auxiliary=True))
            self.solver.add_clauses([[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]])
            self.gates[key] = out
        return self.gates[key] * (1 if left * right > 0 else -1)

    def key(self, *gate: object) -> tuple[object, ...]:
        """A named constraint shares no helper with others, so that it can be left out alone."""
        return (name_in_force(self.solver), *gate)
