"""FlatZinc text to a `Model`, in one pass and with no recursion.

Most of a large file is flat arrays. One that lies on a single line is a single token, which is
split and looked up with no Python step for each item, unless it has over a million: a stop
would have to wait for that.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Any

from engine.formats.flatzinc.model import (
    Annotation,
    BoolSymbol,
    Constraint,
    IntSet,
    IntSymbol,
    Model,
    Output,
    has_type,
    spelt,
)
from engine.formats.text import FormatError, Source, Text, open_text

TOKEN = re.compile(
    r"""[A-Za-z_][A-Za-z0-9_]* | [(),;] | ::
      | \[ [-A-Za-z0-9_]+ (?: ,[ ]?[-A-Za-z0-9_]+ ){0,1000000}+ \]
      | [-+]? (?: 0x[0-9A-Fa-f]+ | 0o[0-7]+ | infinity\b
                | [0-9]+ (?:\.[0-9]+)? (?:[eE][-+]?[0-9]+)? )
      | \.\. | "(?:[^"\\]|\\.)*+" | %.* | \S""",
    re.VERBOSE,
)
# Annotations that are on most lines, and that nothing reads.
UNUSED = re.compile(r":: ?(?:var_is_introduced\b|is_defined_var\b|defines_var\(\w+\))")
NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
INTEGER = re.compile(r"[-+]?(?:0x[0-9A-Fa-f]+|0o[0-7]+|[0-9]+)")
FLOAT = re.compile(r"[-+]?(?:infinity|[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)")
END = ""
MAX_DIGITS = 100
BATCH = 10_000  # tokens of one line that are held at once
MAX_UNLISTED = 10_000_000  # variables in an array that does not list them
EVERY_INTEGER = IntSet([(-math.inf, math.inf)])
SENSES = {"satisfy": 0, "minimize": 1, "maximize": -1}
NO_FLOATS = "floats are not supported: engine solves Boolean and integer models"
NO_SETS = (
    "set variables are not supported in FlatZinc: compile the model with "
    "`minizinc --solver engine`, which turns them into Booleans"
)


def read_model(source: Source, poll: Callable[[], None] = lambda: None) -> Model:
    with open_text(source) as text:
        return Parser(text, poll).parse()


class Parser:
    def __init__(self, text: Text, poll: Callable[[], None]) -> None:
        self.model = Model(text.name, poll=poll)
        self.values: dict[str, Any] = {"true": True, "false": False}  # names, and numerals met
        self.ranges: dict[tuple[Any, Any], IntSet] = {}
        self.line = 1
        self.following = chain.from_iterable(self.tokens_by_line(text)).__next__
        self.token = self.following()

    def tokens_by_line(self, text: Text) -> Iterator[list[str]]:
        for first, chunk in text.chunks(self.model.poll):
            for number, line in enumerate(UNUSED.sub(" ", chunk).split("\n"), first):
                for tokens in [TOKEN.findall(line)] if len(line) <= BATCH else self.batches(line):
                    if tokens and tokens[-1][0] == "%":
                        tokens.pop()
                    if tokens:
                        self.line = number
                        yield tokens
        while True:
            yield [END]

    def batches(self, line: str) -> Iterator[list[str]]:
        matches = TOKEN.finditer(line)
        while tokens := [match[0] for match in islice(matches, BATCH)]:
            self.model.poll()
            yield tokens

    def error(self, cause: str) -> FormatError:
        return self.model.error(self.line, cause)

    def unexpected(self, wanted: str) -> FormatError:
        if self.token == END:
            return self.error(f"the file is cut off: expected {wanted}")
        return self.error(f"expected {wanted}, found `{self.token:.40}`")

    def accept(self, token: str) -> bool:
        if self.token != token:
            return False
        self.token = self.following()
        return True

    def expect(self, token: str) -> None:
        if self.token != token:
            raise self.unexpected(f"`{token}`")
        self.token = self.following()

    def name(self) -> str:
        name = self.token
        if not NAME.fullmatch(name):
            raise self.unexpected("a name")
        self.token = self.following()
        return name

    # Items

    def parse(self) -> Model:
        while self.token != "solve":
            if self.token == "constraint":
                self.constraint()
            elif self.accept("predicate"):
                self.predicate()
            elif self.token == END:
                raise self.error("the file is cut off: it has no solve item")
            else:
                self.declaration()
            self.expect(";")
        self.solve()
        self.expect(";")
        if self.token != END:
            raise self.unexpected("nothing after the solve item")
        return self.model

    def constraint(self) -> None:
        line = self.line
        self.token = self.following()
        name = self.name()
        self.expect("(")
        arguments = []
        if self.token != ")":
            arguments.append(self.expression())
            while self.token == ",":
                self.token = self.following()
                arguments.append(self.expression())
        if not self.accept(")"):
            raise self.unexpected("`,` or `)`")
        notes = self.annotations()
        domain = "domain" in notes or "domain_propagation" in notes
        self.model.constraints.append(Constraint(name, arguments, line, domain))

    def predicate(self) -> None:
        name = self.name()
        self.expect("(")
        types: list[str] = []
        while not self.accept(")"):
            if types:
                self.expect(",")
            is_array = self.accept("array")
            while is_array and not self.accept("of"):
                if self.token in (END, ";"):
                    raise self.unexpected("`of`")
                self.token = self.following()
            types.append(self.scalar_type()[0] + "[]" * is_array)
            self.expect(":")
            self.name()
        self.model.signatures[name] = tuple(types)

    def declaration(self) -> None:
        line, size = self.line, None
        if self.accept("array"):
            self.expect("[")
            index = self.expression()
            if type(index) is not IntSet or any(s[0] != 1 or s[1] == math.inf for s in index.spans):
                raise self.error("the index set of an array must be 1..n")
            size = index.spans[0][1] if index.spans else 0
            self.expect("]")
            self.expect("of")
        kind, domain = self.scalar_type()
        if kind in ("var float", "var set of int"):
            raise self.error(NO_FLOATS if kind == "var float" else NO_SETS)
        self.expect(":")
        name = self.name()
        if name in self.values:
            raise self.error(f"`{name:.60}` is declared twice")
        notes = self.annotations()
        if self.accept("="):
            value = self.assigned(name, kind, domain, size)
        elif not kind.startswith("var"):
            raise self.unexpected("`=`")
        elif size is None:
            value = self.variable(name, line, domain)
        elif size > MAX_UNLISTED:
            raise self.error(f"`{name:.60}` has more than {MAX_UNLISTED:,} variables")
        else:
            places = self.model.polling(range(1, size + 1))
            value = [self.variable(f"{name}[{i}]", line, domain) for i in places]
        self.values[name] = value
        if "output_var" in notes or "output_array" in notes:
            self.output(name, kind, value, notes.get("output_array"))

    def assigned(self, name: str, kind: str, domain: IntSet | None, size: int | None) -> Any:
        value = self.expression()
        kind += "[]" * (size is not None)
        if not has_type(value, kind):
            raise self.error(f"the value of `{name:.60}` must be {spelt(kind)}")
        if size is not None and len(value) != size:
            raise self.error(f"`{name:.60}` is declared with {size} items, but has {len(value)}")
        if domain is not None and domain is not EVERY_INTEGER:
            for item in [value] if size is None else value:
                self.model.constraints.append(Constraint("set_in", [item, domain], self.line))
        return value

    def variable(self, name: str, line: int, domain: IntSet | None) -> BoolSymbol | IntSymbol:
        symbol = BoolSymbol(name, line) if domain is None else IntSymbol(name, line, domain)
        self.model.variables.append(symbol)
        return symbol

    def output(self, name: str, kind: str, value: Any, shape: list[Any] | None) -> None:
        if kind.endswith(("float", "set of int")):
            raise self.error(f"`{name:.60}` cannot be output: it is neither Boolean nor integer")
        if type(value) is not list:
            self.model.outputs.append(Output(name, [value], None))
            return
        if not shape or not shape[0] or not has_type(shape[0], "set of int[]"):
            raise self.error(f"`{name:.60}` needs output_array([ranges]) to be output")
        sizes = [each.size for each in shape[0]]
        if math.prod(sizes) != len(value) or any(len(each.spans) > 1 for each in shape[0]):
            raise self.error(f"the ranges in output_array do not fit the size of `{name:.60}`")
        self.model.outputs.append(Output(name, value, shape[0]))

    def solve(self) -> None:
        self.token = self.following()
        while self.accept("::"):
            note = self.expression(True)
            if type(note) is Annotation:
                self.model.search.append(note)
        if self.token not in SENSES:
            raise self.unexpected("`satisfy`, `minimize` or `maximize`")
        self.model.sense = SENSES[self.name()]
        if self.model.sense:
            self.model.objective = objective = self.expression()
            if not has_type(objective, "var int"):
                is_float = type(objective) is float
                raise self.error(NO_FLOATS if is_float else "the objective must be an integer")

    # Types

    def scalar_type(self) -> tuple[str, IntSet | None]:
        """The type's name, and its domain if it is an integer."""
        prefix = "var " if self.accept("var") else ""
        if self.accept("set"):
            self.expect("of")
            prefix += "set of "
        if self.token in ("bool", "int", "float"):
            kind = self.name()
            domain = EVERY_INTEGER
        elif self.token == "{" or FLOAT.fullmatch(self.token) or INTEGER.fullmatch(self.token):
            domain = self.expression()
            if type(domain) is int:
                raise self.unexpected("`..`")
            kind = "int" if type(domain) is IntSet else "float"
        else:
            raise self.unexpected("a type" if prefix else "a declaration, a constraint or `solve`")
        return prefix + kind, domain if kind == "int" and "set" not in prefix else None

    # Expressions

    def annotations(self) -> dict[str, list[Any]]:
        notes = {}
        while self.token == "::":
            self.token = self.following()
            note = self.expression(True)
            if type(note) is Annotation:
                notes[note.name] = note.arguments
        return notes

    def expression(self, annotating: bool = False) -> Any:
        """A value. Only in an annotation may there be calls, strings and undeclared names."""
        enclosing: list[tuple[str, list[Any], Any]] = []  # closing token, items, what they make
        while True:
            token = self.token
            value = self.values.get(token)
            if value is None and token not in ("[", "{"):
                value = self.atom(token, annotating)
            self.token = self.following()
            if annotating and self.token == "(" and NAME.fullmatch(token):
                self.token = self.following()
                value = Annotation(token, [])
                enclosing.append((")", value.arguments, value))
            elif value is None:
                items: list[Any] = []
                enclosing.append(("]", items, items) if token == "[" else ("}", items, None))
            else:
                if self.token == "..":
                    value = self.range_from(value)
                elif type(value) is list and self.token.startswith("["):
                    value = self.item_of(token, value)
                if not enclosing:
                    return value
                self.add_item(enclosing[-1], value)
            while self.accept(enclosing[-1][0]):
                closing, items, value = enclosing.pop()
                if closing == "}":
                    value = self.set_of(items)
                if not enclosing:
                    return value
                self.add_item(enclosing[-1], value)

    def add_item(self, group: tuple[str, list[Any], Any], value: Any) -> None:
        group[1].append(value)
        if self.token != group[0] and not self.accept(","):
            raise self.unexpected(f"`,` or `{group[0]}`")

    def atom(self, token: str, annotating: bool) -> Any:
        if token.startswith("["):
            words = token[1:-1].replace(" ", "").split(",")
            try:
                return list(map(self.values.__getitem__, words))
            except KeyError:
                known = self.values
                return [known[w] if w in known else self.word(w, annotating) for w in words]
        if annotating and token.startswith('"') and len(token) > 1:
            return token
        return self.word(token, annotating)

    def word(self, token: str, annotating: bool) -> Any:
        if NAME.fullmatch(token) and token != "infinity":
            if annotating:
                return Annotation(token, [])
            if self.following() == END:
                raise self.error(f"the file is cut off at `{token:.60}`")
            raise self.error(f"`{token:.60}` is not declared")
        if INTEGER.fullmatch(token):
            if len(token) > MAX_DIGITS:
                raise self.error(f"the number {token:.20}... is too long")
            self.values[token] = int(token, 0 if "x" in token or "o" in token else 10)
            return self.values[token]
        if FLOAT.fullmatch(token):
            return float(token)
        raise self.unexpected("a value")

    def range_from(self, first: Any) -> IntSet | float:
        """A range of integers. Any set of floats is stood for by a float."""
        self.token = self.following()
        last = self.values.get(self.token)
        if last is None:
            last = self.word(self.token, False)
        if not has_type([first, last], "float[]"):
            raise self.error("the ends of a range must be numbers")
        self.token = self.following()
        if not (type(first) is int or first == -math.inf):
            return math.nan
        if not (type(last) is int or last == math.inf):
            return math.nan
        if (first, last) not in self.ranges:
            self.ranges[first, last] = IntSet([(first, last)])
        return self.ranges[first, last]

    def set_of(self, items: list[Any]) -> IntSet | float:
        if not has_type(items, "float[]"):
            raise self.error("the members of a set must be numbers")
        return IntSet(zip(items, items, strict=True)) if has_type(items, "int[]") else math.nan

    def item_of(self, name: str, array: list[Any]) -> Any:
        index = [] if self.token == "[" else self.atom(self.token, False)
        if self.accept("["):
            index = [self.word(self.token, False)]
            self.token = self.following()
            self.expect("]")
        else:
            self.token = self.following()
        if len(index) != 1 or type(index[0]) is not int or not 1 <= index[0] <= len(array):
            raise self.error(f"an index of `{name:.60}` must be from 1 to {len(array)}")
        return array[index[0] - 1]
