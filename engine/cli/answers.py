"""Printing the answer for a CNF file, by the SAT competition's conventions or as JSON.

Models are written a piece at a time, as a header may declare far more variables than occur.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import chain, islice

from engine import COMPILED, Cnf, EngineError, Stats, Status
from engine.formats.scanner import first_false_clause

EXIT_CODES = {Status.SAT: 10, Status.UNSAT: 20, Status.UNKNOWN: 0}
VERDICTS = {Status.SAT: "SATISFIABLE", Status.UNSAT: "UNSATISFIABLE", Status.UNKNOWN: "UNKNOWN"}
LINE_WIDTH = 78
PIECE = 4096  # numbers


class Answer:
    """Gathers the checked models of a formula. Subclasses print them."""

    def __init__(self, enumerating: bool) -> None:
        self.enumerating = enumerating
        self.count = 0
        self.first: list[int] = []
        self.variables = 0

    def add(self, formula: Cnf, model: list[int]) -> None:
        """Take a model. In an enumeration it is printed at once."""
        if place := first_false_clause(formula, model):
            raise EngineError(f"a fault in engine: its model leaves clause {place} false")
        self.variables = formula.variables
        self.first = self.first if self.count else model
        self.count += 1
        if self.enumerating:
            self.print_solution(model)
            sys.stdout.flush()

    def print_solution(self, model: list[int]) -> None:
        raise NotImplementedError

    def finish(self, status: Status, stats: Stats, seconds: float) -> None:
        raise NotImplementedError

    def completed(self, model: list[int]) -> Iterable[int]:
        """The model with every declared variable. Those that no clause mentions are true."""
        return model if len(model) == self.variables else filled(model, self.variables)


class TextAnswer(Answer):
    def print_solution(self, model: list[int]) -> None:
        print("v", *self.completed(model), 0)

    def finish(self, status: Status, stats: Stats, seconds: float) -> None:
        if not COMPILED:
            print("c engine ran interpreted; installed with a C compiler, it is much faster")
        print(
            f"c {stats.decisions} decisions, {stats.conflicts} conflicts, "
            f"{stats.propagations} propagations, {seconds:.2f} s"
        )
        if self.enumerating:
            more = "; there may be more" if status is Status.UNKNOWN else ""
            print(f"c {self.count} solution{'s' * (self.count != 1)}{more}")
        print("s", VERDICTS[status])
        if status is Status.SAT and not self.enumerating:
            per_line = (LINE_WIDTH - 1) // len(f" -{self.variables}")
            lines = pieces(chain(self.completed(self.first), [0]), per_line, " ")
            sys.stdout.writelines(f"v {line}\n" for line in lines)


class JsonAnswer(Answer):
    opened = False

    def print_solution(self, model: list[int]) -> None:
        separator, self.opened = ",\n" if self.opened else '{"models": [\n', True
        sys.stdout.write(f"{separator}{list(self.completed(model))}")

    def finish(self, status: Status, stats: Stats, seconds: float) -> None:
        write = sys.stdout.write
        if self.enumerating:
            write("\n], " if self.opened else '{"models": [], ')
        else:
            write("{")
        write(f'"status": "{status.name}", "model": ')
        if status is Status.SAT:
            write("[")
            for i, piece in enumerate(pieces(self.completed(self.first), PIECE, ", ")):
                write(f", {piece}" if i else piece)
            write("]")
        else:
            write("null")
        write(f', "stats": {json.dumps(asdict(stats))}, "seconds": {seconds:.3f}}}\n')


def filled(model: list[int], variables: int) -> Iterator[int]:
    last = 0
    for number in model:
        yield from range(last + 1, abs(number))
        yield number
        last = abs(number)
    yield from range(last + 1, variables + 1)


def pieces(numbers: Iterable[int], size: int, separator: str) -> Iterator[str]:
    words = map(str, numbers)
    return iter(lambda: separator.join(islice(words, size)), "")
