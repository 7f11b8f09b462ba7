"""Coroutining for people who think in Prolog, on the engine's trail. See docs/coroutining.md."""

from engine.prolog.answers import Answer, Answers, first, solve
from engine.prolog.builtins import (
    copy_term,
    decided,
    do,
    evaluate,
    ground,
    holds,
    identical,
    nonvar,
    unify,
    var,
)
from engine.prolog.control import (
    UncaughtBallError,
    catch,
    findall,
    forall,
    if_then_else,
    once,
    throw,
)
from engine.prolog.copying import resolve
from engine.prolog.coroutines import dif, freeze, when
from engine.prolog.goals import Goal, all_of, any_of, call, cut, fail, true
from engine.prolog.lists import append, between, member
from engine.prolog.predicates import block, predicate
from engine.prolog.terms import InstantiationError, Term, Var, cons, show, variables

__all__ = [
    "Answer",
    "Answers",
    "Goal",
    "InstantiationError",
    "Term",
    "UncaughtBallError",
    "Var",
    "all_of",
    "any_of",
    "append",
    "between",
    "block",
    "call",
    "catch",
    "cons",
    "copy_term",
    "cut",
    "decided",
    "dif",
    "do",
    "evaluate",
    "fail",
    "findall",
    "first",
    "forall",
    "freeze",
    "ground",
    "holds",
    "identical",
    "if_then_else",
    "member",
    "nonvar",
    "once",
    "predicate",
    "resolve",
    "show",
    "solve",
    "throw",
    "true",
    "unify",
    "var",
    "variables",
    "when",
]
