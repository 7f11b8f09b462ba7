"""A propagator engine in which every constraint is a generator."""

from engine._build import COMPILED  # first: it chooses how the other modules are loaded

# isort: split
from engine import constraints  # which also teaches Engine.post to take formulas
from engine.checking import Report, check_propagator
from engine.comparing import StrategyRun, StrategyTable, compare
from engine.kernel.errors import EngineError
from engine.kernel.formula import Cnf
from engine.optimise import Optimum
from engine.propagators.cells import Cell
from engine.propagators.conclusions import call, fail, imply, lemma, spawn
from engine.propagators.conditions import bound, complete, each_bound, each_true, true
from engine.propagators.decorator import propagator
from engine.propagators.errors import PropagatorError, PropagatorWarning
from engine.propagators.expressions import Comparison, Expression, Formula, weighted_sum
from engine.propagators.finite import FiniteVar
from engine.propagators.goals import Goal
from engine.propagators.integers import IntVar, any_change, each_change
from engine.propagators.variables import Literal, Variable
from engine.results import Result, SearchStopped, Stats, Status
from engine.runs import Solutions
from engine.search.backtracking import Backjump, Chronological
from engine.search.learning import CDCL
from engine.search.options import Strategy
from engine.solver import Engine, solve
from engine.stepping import Binding, Conflict, Lesson, Reason

__version__ = "0.1.0"

__all__ = [
    "Backjump",
    "Binding",
    "CDCL",
    "COMPILED",
    "Cell",
    "Chronological",
    "Cnf",
    "Comparison",
    "Conflict",
    "Engine",
    "EngineError",
    "Expression",
    "FiniteVar",
    "Formula",
    "Goal",
    "IntVar",
    "Lesson",
    "Literal",
    "Optimum",
    "PropagatorError",
    "PropagatorWarning",
    "Reason",
    "Report",
    "Result",
    "SearchStopped",
    "Solutions",
    "Stats",
    "Status",
    "Strategy",
    "StrategyRun",
    "StrategyTable",
    "Variable",
    "any_change",
    "bound",
    "call",
    "check_propagator",
    "compare",
    "complete",
    "constraints",
    "each_bound",
    "each_change",
    "each_true",
    "fail",
    "imply",
    "lemma",
    "propagator",
    "solve",
    "spawn",
    "true",
    "weighted_sum",
]
