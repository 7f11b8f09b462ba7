"""Graphs in the DIMACS format for colouring: `p edge VERTICES EDGES`, then a line `e U V` each."""

from __future__ import annotations

from dataclasses import dataclass

from engine.formats.text import Source, Text, open_text, plainly_spaced

__all__ = ["Graph", "read_graph"]

MAX_VERTICES = 1_000_000
MOST_WORDS = 4  # on a line that is not a comment
HEADER = "`p edge VERTICES EDGES`"


@dataclass(frozen=True)
class Graph:
    """The vertices 1 to `vertices`, and each edge once, with its lower end first."""

    vertices: int
    edges: list[tuple[int, int]]


def read_graph(source: Source, relaxed: bool = False) -> Graph:
    """Read a DIMACS graph from a path, `-` or an open file. Edges may be repeated or reversed.

    A self-loop, or fewer edges than declared, is a `FormatError`; if `relaxed`, a warning.
    """
    with open_text(source) as text:
        reader = Reader(text, relaxed)
        for number, line in text.lines():
            reader.line = number
            words = plainly_spaced(line).lower().split(maxsplit=MOST_WORDS)
            if words and not words[0].startswith("c"):
                reader.take(words)
        return reader.finish()


class Reader:
    def __init__(self, text: Text, relaxed: bool) -> None:
        self.text, self.relaxed = text, relaxed
        self.line: int | None = None
        self.declared: tuple[int, int] | None = None
        self.edges: dict[tuple[int, int], None] = {}
        self.listed = self.highest = 0

    def take(self, words: list[str]) -> None:
        if words[0] == "e" and len(words) == 3:
            self.take_edge(self.vertex(words[1]), self.vertex(words[2]))
        elif words[0] == "p":
            self.take_header(words)
        elif words[0] == "n" and len(words) == 3:  # a weight, which colouring has no use for
            self.vertex(words[1])
        else:
            raise self.unexpected("an edge `e U V`", " ".join(words))

    def take_header(self, words: list[str]) -> None:
        if words[1:2] == ["cnf"]:
            raise self.text.error(self.line, "this is a formula, not a graph: try `engine solve`")
        if len(words) != 4 or words[1] not in ("edge", "edges", "col"):
            raise self.unexpected(HEADER, " ".join(words))
        if self.declared is not None:
            raise self.text.error(self.line, "a second header: a file holds one graph")
        self.declared = self.within_limit(self.number(words[2])), self.number(words[3])

    def take_edge(self, one: int, other: int) -> None:
        self.listed += 1
        if one != other:
            self.edges[min(one, other), max(one, other)] = None
        else:
            self.complain(
                self.line, f"vertex {one} has a self-loop, so no colour suits it", "skips it"
            )

    def finish(self) -> Graph:
        if self.declared is None and not self.listed:
            raise self.text.error(None, f"there is no graph: expected {HEADER}")
        vertices, edges = self.declared or (self.highest, self.listed)
        if self.listed < edges:
            cause = f"the header declares {edges} edges, but the file has {self.listed}"
            self.complain(None, cause, "goes on")
        if len(self.edges) > edges:
            self.text.warn(None, f"the header declares {edges} edges, but there are {self.listed}")
        if self.highest > vertices:
            cause = f"the header declares {vertices} vertices, but vertex {self.highest} occurs"
            self.text.warn(None, cause)
        return Graph(max(vertices, self.highest), list(self.edges))

    def vertex(self, word: str) -> int:
        vertex = self.within_limit(self.number(word))
        if vertex == 0:
            raise self.text.error(self.line, "there is no vertex 0: vertices count from 1")
        self.highest = max(self.highest, vertex)
        return vertex

    def number(self, word: str) -> int:
        if not (word.isascii() and word.isdigit() and len(word) < 100):
            raise self.unexpected("a number", word)
        return int(word)

    def within_limit(self, vertex: int) -> int:
        if vertex > MAX_VERTICES:
            cause = f"{vertex} is past the limit of {MAX_VERTICES:,} vertices"
            raise self.text.error(self.line, cause)
        return vertex

    def complain(self, line: int | None, cause: str, remedy: str) -> None:
        if not self.relaxed:
            raise self.text.error(line, f"{cause}; --relaxed {remedy}")
        self.text.warn(line, cause)

    def unexpected(self, expected: str, found: str) -> Exception:
        return self.text.error(self.line, f"expected {expected}, found {found[:40]!r}")
