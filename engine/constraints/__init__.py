"""Ready-made constraints. Give each to `Engine.post`."""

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
from engine.constraints.counting import (
    at_least,
    at_most,
    exactly,
    weighted_at_least,
    weighted_at_most,
    weighted_exactly,
    xor,
)
from engine.constraints.difference_logic import DifferenceLogic
from engine.constraints.distinct import all_different
from engine.constraints.elements import element
from engine.constraints.lexicographic import lex_less, lex_less_equal
from engine.constraints.linear import as_int
from engine.constraints.logic import literal_for
from engine.constraints.scheduling import cumulative, no_overlap
from engine.constraints.tables import table
from engine.constraints.theories import Theory
from engine.propagators.expressions import all_of, any_of

__all__ = [
    "DifferenceLogic",
    "Theory",
    "absolute",
    "all_different",
    "all_of",
    "any_of",
    "as_int",
    "at_least",
    "at_most",
    "circuit",
    "cumulative",
    "element",
    "exactly",
    "lex_less",
    "lex_less_equal",
    "literal_for",
    "maximum",
    "minimum",
    "no_overlap",
    "power",
    "product",
    "quotient",
    "remainder",
    "table",
    "weighted_at_least",
    "weighted_at_most",
    "weighted_exactly",
    "xor",
]
