"""Seeded random coroutining programs, each written both as a goal and as SWI-Prolog text.

A run of either gives the same kind of record: a list of the notes that goals leave as they wake, on
failed branches too, with each answer and its number of residual goals in its place among them.
"""

import json
import random
import subprocess
from typing import Any, NamedTuple

from engine import prolog as p

VARIABLES = "A B C D E"

# Each blocked predicate runs the goal that is its last argument.
PRELUDE = r"""
:- use_module(library(dialect/sicstus/block)).
:- style_check(-singleton).
:- style_check(-no_effect).
:- style_check(-var_branches).
:- set_prolog_flag(optimise_unify, false).
:- block one(-, ?, ?).
one(_, _, G) :- call(G).
:- block either(-, -, ?).
either(_, _, G) :- call(G).
:- block both(-, ?, ?), both(?, -, ?).
both(_, _, G) :- call(G).

note(N) :- format('~w,', [N]).
json(T) :- T = '$VAR'(N), !, write(N).
json(T) :- T == [], !, write('["[]"]').
json(T) :- T =.. [F|As], format('["~w"', [F]), forall(member(A, As), (write(','), json(A))),
    write(']').
blocked(_:G) :- functor(G, F, 3), memberchk(F, [one, either, both]).

% SWI-Prolog lists a blocked goal once for each variable that it watches.
count(Goals, N) :- partition(blocked, Goals, Blocked, Rest), sort(Blocked, Distinct),
    length(Distinct, B), length(Rest, R), N is B + R.
answer(Vs, Waiting) :- copy_term(Vs-Waiting, Copy-_, Goals), count(Goals, N),
    (   cyclic_term(Copy) -> format('["cyclic",~w],', [N])
    ;   numbervars(Copy, 0, _), write('['), json(Copy), format(',~w],', [N])
    ).
main :- forall(program(Vs, Goal),
    (   write('['),
        catch(forall(call_residue_vars(Goal, Waiting), answer(Vs, Waiting)),
              ball(_, _), write('"uncaught",')),
        write('"end"]'), nl
    )).
"""


@p.block("-, ?, ?")
def one(x, y, goal):
    return goal


@p.block("-, -, ?")
def either(x, y, goal):
    return goal


@p.block("-, ?, ?", "?, -, ?")
def both(x, y, goal):
    return goal


class Both(NamedTuple):
    python: Any
    prolog: str


def apply(function, template, *parts):
    return Both(
        function(*(part.python for part in parts)),
        template.format(*(part.prolog for part in parts)),
    )


class Program:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.variables = p.variables(VARIABLES)
        self.record = []
        self.notes = self.results = 0
        self.kinds = self.random.choice(KINDS)
        posts = [self.suspension(2) for _ in range(self.random.randint(2, 5))]
        rest = [self.goal(2) for _ in range(self.random.randint(2, 5))]
        self.body = self.conjunction(posts + rest)

    def variable(self):
        variable = self.random.choice(self.variables)
        return Both(variable, variable.name)

    def atom(self):
        name = self.random.choice("ab")
        return Both(name, name)

    def term(self, depth=1):
        roll = self.random.random()
        if roll < 0.4:
            return self.variable()
        if roll < 0.8 or not depth:
            return self.atom()
        return self.compound(depth)

    def compound(self, depth=1):
        function, template = self.random.choice(
            [
                (lambda x, y: p.Term("f", x, y), "f({}, {})"),
                (lambda x, y: p.Term("f", x, y), "f({}, {})"),
                (lambda x, y: [x, y], "[{}, {}]"),
                (p.cons, "[{}|{}]"),
            ]
        )
        return apply(function, template, self.term(depth - 1), self.term(depth - 1))

    def pair(self):
        if self.random.random() < 0.2:
            return self.compound(), self.compound()
        return self.variable(), self.term(2)

    def note(self):
        self.notes += 1
        return Both(p.do(self.record.append, self.notes), f"note({self.notes})")

    def conjunction(self, goals):
        return apply(lambda *each: p.all_of(each), f"({', '.join(['{}'] * len(goals))})", *goals)

    def condition(self, depth):
        choice = self.random.choice(["nonvar", "nonvar", "ground", "?="] + ["&", "|"] * depth)
        if choice == "nonvar":
            return apply(p.nonvar, "nonvar({})", self.variable())
        if choice == "ground":
            return apply(p.ground, "ground({})", self.compound())
        if choice == "?=":
            return apply(p.decided, "?=({}, {})", *self.pair())
        parts = self.condition(depth - 1), self.condition(depth - 1)
        if choice == "&":
            return apply(lambda x, y: x & y, "({}, {})", *parts)
        return apply(lambda x, y: x | y, "({} ; {})", *parts)

    def suspension(self, depth):
        kind = self.random.choice(self.kinds)
        if kind == "dif":
            return apply(p.dif, "dif({}, {})", *self.pair())
        body = self.note()
        if depth and self.random.random() < 0.5:
            body = self.conjunction([body, self.goal(depth - 1), self.note()])
        if kind == "freeze":
            return apply(p.freeze, "freeze({}, {})", self.variable(), body)
        if kind == "when":
            return apply(p.when, "when({}, {})", self.condition(self.random.randint(0, 2)), body)
        blocked = self.random.choice([one, either, both])
        template = blocked.__name__ + "({}, {}, {})"
        return apply(blocked, template, self.variable(), self.variable(), body)

    def ball(self, content):
        return apply(lambda *args: p.Term("ball", *args), "ball({}, {})", self.atom(), content)

    def goal(self, depth):
        leaves = ["unify"] * 4 + ["member"] * 4 + ["alias"] * 2 + ["suspend"] * 2
        nodes = ["or", "or", "and", "not", "if", "catch", "catch", "once", "cut", "findall"]
        choice = self.random.choice(leaves + nodes if depth else leaves)

        def inner():
            return self.goal(depth - 1)

        match choice:
            case "unify":
                return apply(p.unify, "{} = {}", *self.pair())
            case "alias":
                return apply(p.unify, "{} = {}", self.variable(), self.variable())
            case "member":
                parts = self.variable(), self.term(), self.atom(), self.term()
                return apply(lambda x, *xs: p.member(x, [*xs]), "member({}, [{}, {}, {}])", *parts)
            case "suspend":
                return self.suspension(depth)
            case "or":
                return apply(lambda x, y: x | y, "({} ; {})", inner(), inner())
            case "and":
                return self.conjunction([inner(), self.note(), inner()])
            case "not":
                return apply(lambda x, y: ~(x & y), r"\+ ({}, {})", inner(), inner())
            case "if":
                return apply(p.if_then_else, "({} -> {} ; {})", inner(), inner(), inner())
            case "once":
                return apply(p.once, "once({})", inner())
            case "cut":
                template = "call(({}, ! ; {}))"
                return apply(lambda x, y: p.call(x & p.cut | y), template, inner(), inner())
            case "findall":
                # The result goes through a fresh variable: SWI-Prolog 9.0.4 loses solutions of an
                # outer findall when the result of an inner one wakes a goal that leaves a choice.
                self.results += 1
                result = Both(p.Var("_"), f"R{self.results}")
                found = apply(p.findall, "findall({}, {}, {})", self.atom(), inner(), result)
                return self.conjunction([found, apply(p.unify, "{} = {}", self.variable(), result)])
        return self.catch(depth)

    def catch(self, depth):
        throw = apply(p.throw, "throw({})", self.ball(self.atom()))
        if self.random.random() < 0.5:
            throw = apply(p.freeze, "freeze({}, {})", self.variable(), throw)
            body = self.conjunction([throw, self.goal(depth - 1)])
        else:
            body = self.conjunction([self.goal(depth - 1), throw])
            body = apply(lambda x, y: x | y, "({} ; {})", self.goal(depth - 1), body)
        catcher = self.ball(Both(p.Var("_"), "_")) if self.random.random() < 0.3 else None
        catcher = catcher or Both(p.Term("ball", p.Var("_"), p.Var("_")), "ball(_, _)")
        recovery = self.conjunction([self.note(), self.goal(depth - 1)])
        return apply(p.catch, "catch({}, {}, {})", body, catcher, recovery)

    def run(self):
        state = p.Term("v", *self.variables)
        self.record.clear()
        try:
            for answer in p.solve(p.nonvar(state), self.body.python):
                value = answer[state]
                shape = "cyclic" if "..." in p.show(value) else encode(value, {})
                self.record.append([shape, len(answer.residual)])
        except p.UncaughtBallError:
            self.record.append("uncaught")
        return [*self.record, "end"]


KINDS = [
    ["freeze"],
    ["when"],
    ["block"],
    ["freeze", "dif"],
    ["freeze", "when", "block"],
    ["freeze", "when", "block", "dif"],
]


def encode(term, numbers):
    if isinstance(term, p.Var):
        return numbers.setdefault(term, len(numbers))
    if isinstance(term, list):
        return encode(p.cons(term[0], term[1:]), numbers) if term else ["[]"]
    if isinstance(term, p.Term):
        return [term.name, *(encode(arg, numbers) for arg in term.args)]
    return [term]


def run_in_swipl(programs, folder):
    state = f"v({', '.join(VARIABLES.split())})"
    source = folder / "programs.pl"
    facts = [f"program({state}, {program.body.prolog}).\n" for program in programs]
    source.write_text(PRELUDE + "".join(facts))
    command = ["swipl", "-q", "-f", "none", "-g", "main", "-t", "halt", str(source)]
    run = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
    assert (run.returncode, run.stderr) == (0, "")
    return [json.loads(line) for line in run.stdout.splitlines()]
