"""Pictures of a search: implication graphs, and a page that steps through a run."""

from engine.explain.graphs import Cut, Edge, ImplicationGraph, Resolution, implication_graph
from engine.explain.pages import Page, page
from engine.inspection.antecedents import Antecedent
from engine.inspection.nodes import Node
from engine.inspection.trace import Event, Trace
from engine.inspection.why import Suspension, Why

__all__ = [
    "Antecedent",
    "Cut",
    "Edge",
    "Event",
    "ImplicationGraph",
    "Node",
    "Page",
    "Resolution",
    "Suspension",
    "Trace",
    "Why",
    "implication_graph",
    "page",
]
