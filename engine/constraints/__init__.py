"""Ready-made constraints. Give each to `Engine.post`."""

from engine.constraints.all_different import all_different
from engine.constraints.arithmetic import (
    absolute,
    maximum,
    minimum,
    power,
    product,
    quotient,
    remainder,
)
from engine.constraints.cardinality import (
    at_least,
    at_most,
    exactly,
    weighted_at_least,
    weighted_at_most,
    weighted_exactly,
    xor,
)
from engine.constraints.circuit import circuit
from engine.constraints.difference_logic import DifferenceLogic
from engine.constraints.element import element
from engine.constraints.lex import lex_less, lex_less_equal
from engine.constraints.scheduling import cumulative, no_overlap
from engine.constraints.table import table
from engine.constraints.theories import Theory
from engine.modelling.comparisons import as_int
from engine.modelling.formulas import literal_for
from engine.variables.expressions import all_of, any_of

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
