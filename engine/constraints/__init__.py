"""Ready-made constraints. Give each to `Engine.post`."""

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
from engine.constraints.lexicographic import lex_less, lex_less_equal
from engine.constraints.logic import literal_for
from engine.constraints.tables import table
from engine.constraints.theories import Theory
from engine.propagators.formulas import all_of, any_of

__all__ = [
    "DifferenceLogic",
    "Theory",
    "all_different",
    "all_of",
    "any_of",
    "at_least",
    "at_most",
    "exactly",
    "lex_less",
    "lex_less_equal",
    "literal_for",
    "table",
    "weighted_at_least",
    "weighted_at_most",
    "weighted_exactly",
    "xor",
]
