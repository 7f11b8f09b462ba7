"""DIMACS CNF files.

Whatever has one clear meaning is read, with a `FormatWarning` if the header disagrees. The one
disagreement that is refused is a missing clause: a formula that was cut off may well be satisfiable
when the whole is not.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from contextlib import ExitStack
from importlib import import_module
from typing import IO

from engine.formats.scanner import Scanner
from engine.formats.text import Source, Text, open_text, plainly_spaced
from engine.kernel.formula import Cnf
from engine.kernel.layout import MAX_VARIABLE
from engine.kernel.writing import naming

__all__ = ["read_dimacs", "write_dimacs"]

MAX_CLAUSES = 500_000_000  # more could not be addressed in the clause store
WORD = re.compile(rb"\S+")
HEADER = re.compile(r"p\s*cnf\s+([0-9]+)\s+([0-9]+)(?:\s+c(?:\s.*)?)?", re.IGNORECASE)
GO_ON = "--relaxed (in Python, relaxed=True) goes on"
PACKERS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def read_dimacs(source: Source, relaxed: bool = False) -> Cnf:
    """The formula in a path, an open file, or `-` for standard input.

    Raises `FormatError`, which names the file, the line and the cause. With `relaxed`, a file that
    has fewer clauses than it declares gets only a warning.
    """
    with open_text(source) as text:
        return _Reader(text, relaxed).read()


def write_dimacs(
    clauses: Cnf | Iterable[Iterable[int]],
    target: str | os.PathLike[str] | IO[str],
    *,
    comment: str = "",
) -> None:
    """Write clauses of DIMACS numbers to a path or a text file. If one is bad, nothing is written.

    A path that ends in `.gz`, `.bz2` or `.xz` is compressed.
    """
    formula = clauses if isinstance(clauses, Cnf) else Cnf(clauses)
    head = "".join(f"c {line}\n" for line in comment.replace("\0", " ").splitlines())
    with ExitStack() as opened:
        if isinstance(target, str | os.PathLike):
            opened.enter_context(naming(target))
            packer = import_module(PACKERS.get(os.path.splitext(target)[1], "io"))
            file = opened.enter_context(packer.open(target, "wt", encoding="utf-8", newline="\n"))
        elif hasattr(target, "writelines"):
            file = target
        else:
            raise TypeError(f"expected a path or an open text file, not {target!r:.80}")
        file.write(f"{head}p cnf {formula.variables} {len(formula)}\n")
        file.writelines(" ".join([*map(str, clause), "0\n"]) for clause in formula)


class _Reader:
    """Runs the scanner over a file, and deals with each word that it stops at."""

    def __init__(self, text: Text, relaxed: bool) -> None:
        self.text, self.relaxed = text, relaxed
        self.scanner = Scanner()
        self.line = 1
        self.header_line = 0  # until there is a header
        self.variables = self.clauses = 0  # as declared
        self.spare_zero_line = 0
        self.ended = False

    def read(self) -> Cnf:
        for line, chunk in self.text.chunks():  # to the very end, where an archive has its checksum
            if not self.ended:
                self.line = line
                self.read_chunk(plainly_spaced(chunk))
        if self.scanner.in_clause:
            if not (self.header_line or len(self.scanner.formula)) and self.line > 1:
                self.text.warn(self.line, "there is no header and no 0, so this is all one clause")
            self.scanner.end_clause()
        self.compare_with_header()
        return self.scanner.formula

    def read_chunk(self, lines: str) -> None:
        chunk = lines.encode(errors="replace")
        position = counted = 0
        while word := WORD.search(chunk, self.scanner.scan(chunk, position)):
            self.line += chunk.count(b"\n", counted, word.start())
            counted = word.start()
            position = self.read_word(chunk, word)
            if self.ended:
                return
        self.line += chunk.count(b"\n", counted) - 1

    def read_word(self, chunk: bytes, match: re.Match[bytes]) -> int:
        """Gives the position from which to go on."""
        word, start = match[0].decode(), match.start()
        if not word.strip("0"):
            self.read_lone_zero()
            return match.end()
        line_start, line_end = chunk.rfind(b"\n", 0, start) + 1, chunk.index(b"\n", start)
        first = not chunk[line_start:start].strip()
        rest = chunk[start:line_end].decode().rstrip()
        if word in ("c", "C") or (first and word[0] in "cC"):
            pass
        elif rest.split(maxsplit=2) in (["%"], ["%", "0"]):
            self.ended = True
        elif first and word.lower() in ("p", "pcnf"):
            self.read_header(rest)
        elif re.fullmatch(r"[-+]?0*[1-9][0-9]*", word):
            raise self.too_large(f"variable {_brief(word.lstrip('+-'))} is", MAX_VARIABLE)
        else:
            raise self.text.error(self.line, f"expected a literal or 0, found {_brief(word)!r}")
        return line_end

    def read_lone_zero(self) -> None:
        if self.header_line and len(self.scanner.formula) >= self.clauses:
            self.spare_zero_line = self.spare_zero_line or self.line
        else:
            self.scanner.end_clause()

    def read_header(self, line: str) -> None:
        header = HEADER.fullmatch(line)
        if header is None:
            cause = f"expected the header 'p cnf VARIABLES CLAUSES', found {_brief(line)!r}"
            words = line.lower().split(maxsplit=8)
            if "cnf" not in words and len(words) > 2:
                cause += ", which is another format"
            if words[1:2] == ["edge"]:
                cause += ": try `engine color`"
            raise self.text.error(self.line, cause)
        if self.header_line:
            cause = f"a second header; the first is on line {self.header_line}"
            raise self.text.error(self.line, cause)
        if self.scanner.in_clause or len(self.scanner.formula):
            raise self.text.error(self.line, "the header must come before the clauses")
        self.variables = self.declared(header[1], "variables", MAX_VARIABLE)
        self.clauses = self.declared(header[2], "clauses", MAX_CLAUSES)
        self.header_line = self.line
        self.scanner = Scanner(self.variables)

    def declared(self, digits: str, what: str, limit: int) -> int:
        count = int(digits.lstrip("0")[:20] or "0")
        if count > limit:
            raise self.too_large(f"the header declares {_brief(digits)} {what},", limit)
        return count

    def too_large(self, what: str, limit: int) -> Exception:
        return self.text.error(self.line, f"{what} past the limit of {limit:,}")

    def compare_with_header(self) -> None:
        formula, warn = self.scanner.formula, self.text.warn
        if not self.header_line:
            if not len(formula):
                self.missing("the file has no header and no clauses")
            return
        counts = f"the header declares {self.clauses} clauses, but the file has {len(formula)}"
        if len(formula) < self.clauses:
            self.missing(counts)
        if len(formula) > self.clauses:
            warn(self.header_line, counts)
        if formula.variables > self.variables:
            cause = (
                f"the header declares {self.variables} variables, but {formula.variables} occurs"
            )
            warn(self.header_line, cause)
        if self.spare_zero_line:
            warn(self.spare_zero_line, "a lone 0 after the declared clauses is passed over")

    def missing(self, cause: str) -> None:
        if not self.relaxed:
            raise self.text.error(self.line, f"{cause}: it may be cut off; {GO_ON}")
        self.text.warn(self.line, cause)


def _brief(text: str) -> str:
    return text if len(text) <= 40 else f"{text[:37]}..."
