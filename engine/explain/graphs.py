"""Implication graphs, with their unique implication points (UIPs) and cuts.

A cut is found as the solver finds it: by resolving away the latest binding, again and again.
After Zhang et al., "Efficient Conflict Driven Learning in a Boolean Satisfiability Solver".
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from engine import Engine, Literal
from engine.explain import drawing
from engine.inspection.antecedents import Antecedent, clause_text, one_line
from engine.inspection.nodes import Node, ancestry, in_trail_order
from engine.inspection.trace import Event
from engine.inspection.why import Why


class Edge(NamedTuple):
    source: Node
    target: Node
    label: str  # of the target's reason


@dataclass(frozen=True)
class Resolution:
    """The clause so far is resolved with `reason` on `pivot`, which gives `clause`."""

    pivot: Literal
    reason: Antecedent
    clause: list[Literal]

    def __repr__(self) -> str:
        step = f"resolve on {self.pivot!r} with {self.reason.label}"
        return one_line(f"{step}: {clause_text(self.clause)}")


class Cut:
    """A cut: its `clause` before minimisation, and the `level` at which that is unit.

    `conflict_side` is the conflict, and then the nodes that are resolved away, latest first.
    """

    def __init__(self, conflict_side: list[Node], frontier: set[Node]) -> None:
        self.conflict_side = conflict_side
        self.clause = clause_of(frontier)
        levels = sorted(node.level for node in frontier)
        self.level = levels[-2] if len(levels) > 1 else 0

    @property
    def steps(self) -> list[Resolution]:
        """From the false clause to this one. Facts of level 0 are left out."""
        frontier, steps = inputs(self.conflict_side[0]), []
        for node in self.conflict_side[1:]:
            assert node.literal is not None and node.reason is not None
            frontier.remove(node)
            frontier |= inputs(node)
            steps.append(Resolution(node.literal, node.reason, clause_of(frontier)))
        return steps

    def __repr__(self) -> str:
        return one_line(f"<Cut: {clause_text(self.clause)}, unit at level {self.level}>")


class ImplicationGraph:
    """Some bindings, in trail order, with all that led to them. `conflict` may be None.

    There are no UIPs or cuts without a conflict above level 0. A cut is also None if it lies
    beyond a reason that is not `known`.
    """

    def __init__(self, ends: Iterable[Node]) -> None:
        self.nodes = ancestry(ends)
        self.conflict = next((node for node in self.nodes[-1:] if node.literal is None), None)

    @property
    def edges(self) -> list[Edge]:
        """An edge into each node from each binding in its reason."""
        return [
            Edge(parent, node, node.reason.label)
            for node in self.nodes
            if node.reason is not None
            for parent in node.parents
        ]

    @property
    def uips(self) -> list[Node]:
        """The nodes on every path from the conflict level's decision, the nearest first."""
        return self._analysis[0]

    @property
    def first_uip(self) -> Cut | None:
        """The cut just after the UIP that is nearest to the conflict."""
        return self._analysis[1]

    @property
    def last_uip(self) -> Cut | None:
        """The cut just after the decisions."""
        return self._analysis[2]

    @cached_property
    def _analysis(self) -> tuple[list[Node], Cut | None, Cut | None]:
        if self.conflict is None or self.conflict.level == 0:
            return [], None, None
        level = self.conflict.level
        uips: list[Node] = []
        first = None
        side, frontier = [self.conflict], inputs(self.conflict)
        pending = sum(node.level == level for node in frontier)
        for node in reversed(self.nodes):
            if node not in frontier:
                continue
            if node.level == level and pending == 1:
                uips.append(node)
                first = first or Cut(side.copy(), frontier)
            if node.reason is None:
                continue
            if not node.reason.known:
                return uips, first, None
            new = inputs(node) - frontier
            pending += sum(other.level == level for other in new) - (node.level == level)
            side.append(node)
            frontier.remove(node)
            frontier |= new
        return uips, first, Cut(side, frontier)

    def to_dot(self) -> str:
        """The whole graph in Graphviz's language."""
        return drawing.to_dot(self._figure(None))

    def to_svg(self, most: int | None = 60) -> str:
        """A picture. Past `most` nodes or edges, the earlier nodes are folded into lists."""
        if most is not None and (type(most) is not int or most < 1):
            raise ValueError(f"most must be a positive integer or None, not {most!r:.80}")
        return drawing.to_svg(self._figure(most))

    def _figure(self, most: int | None) -> drawing.Figure:
        nodes = self.nodes if most is None else self._nearest(most)
        cuts = [("last-UIP cut", self.last_uip), ("first-UIP cut", self.first_uip)]
        shown = set(nodes)
        sides = [
            (name, set(cut.conflict_side))
            for name, cut in cuts
            if cut is not None and shown.issuperset(cut.conflict_side)
        ]
        return drawing.Figure(nodes, self.uips, sides, len(self.nodes))

    def _nearest(self, most: int) -> list[Node]:
        """All the nodes if they fit, or else the latest: of the conflict's level, if any."""
        edges = sum(len(node.parents) for node in self.nodes)
        if max(len(self.nodes), edges) <= most or self.conflict is None:
            return self.nodes[-most:]
        return [node for node in self.nodes if node.level == self.conflict.level][-most:]

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __repr__(self) -> str:
        of = "" if self.conflict is None else f" of {self.conflict!r}"
        return f"<ImplicationGraph{of}: {len(self.nodes)} nodes, UIPs {self.uips}>"


def inputs(node: Node) -> set[Node]:
    return {parent for parent in node.parents if parent.level}


def clause_of(frontier: set[Node]) -> list[Literal]:
    """The latest binding's literal comes first."""
    return [~n.literal for n in reversed(in_trail_order(frontier)) if n.literal is not None]


def implication_graph(source: Engine | Event | Why) -> ImplicationGraph:
    """The graph of an engine's standing conflict, of a traced event, or of an answer to `why`.

    For an engine with no conflict, or an event that binds nothing, it is the whole trail's.
    """
    if isinstance(source, Engine):
        source = source.why()
    if isinstance(source, Why):
        return ImplicationGraph(source.nodes)
    if isinstance(source, Event):
        return ImplicationGraph(source.trail if source.node is None else [source.node])
    raise TypeError(f"expected an Engine, an event of a trace or a Why, not {source!r:.80}")
