"""The solver of Howe and King, "A Pearl on SAT Solving in Prolog".

A clause is a list of (polarity, variable) pairs. Each clause is a blocked goal that watches two of
its variables; unification is unit propagation, and backtracking is the search.
"""

from engine.prolog import Var, block, member, predicate, solve, unify, variables


@predicate
def sat(clauses, unknowns):
    watchers = [set_watch(pairs, x, polarity) for (polarity, x), *pairs in clauses]
    return watchers, [member(x, [True, False]) for x in reversed(unknowns)]


@predicate
def set_watch(pairs, x, polarity):
    if not pairs:
        return unify(x, polarity)
    (other_polarity, other), *rest = pairs
    return watch(x, polarity, other, other_polarity, rest)


@block("-, ?, -, ?, ?")
def watch(x, polarity, other, other_polarity, pairs):
    if isinstance(x, Var):
        x, polarity, other, other_polarity = other, other_polarity, x, polarity
    return x == polarity or set_watch(pairs, other, other_polarity)


if __name__ == "__main__":
    x, y, z = variables("X Y Z")
    for answer in solve(sat([[(False, x), (True, y)], [(False, x), (False, z)]], [x, y, z])):
        print(answer)
