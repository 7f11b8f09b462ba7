"""The clause of Howe and King, "A Pearl on SAT Solving in Prolog", as a user's propagator.

Like their predicates, it keeps its whole state in its arguments and goes on by a last call. It has
no undo code and states no reasons, yet the search learns from it as from any clause.
"""

from engine import Engine, bound, imply, propagator


@propagator
def watch(first, second=None, *rest):
    if second is None:
        yield imply(first)
    elif not (woken := (yield bound(first, second))).value:
        return watch(second if woken is first else first, *rest)
    return None


def post_clauses(solver, clauses):
    for numbers in clauses:
        if numbers:
            solver.post(watch(*map(solver.literal, numbers)))
        else:
            solver.add_clause([])  # there is nothing to watch


def models(variables, clauses):
    """Each model of some clauses of DIMACS numbers."""
    solver = Engine()
    solver.new_bools(variables)
    post_clauses(solver, clauses)
    return [solution.model for solution in solver.solutions()]


if __name__ == "__main__":
    print("X Y Z")  # the paper's formula: (not X or Y) and (not X or not Z)
    for model in sorted(models(3, [[-1, 2], [-1, -3]])):
        print(*("T" if number > 0 else "F" for number in model))
