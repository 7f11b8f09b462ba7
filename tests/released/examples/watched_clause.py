"""The clause of Howe and King, "A Pearl on SAT Solving in Prolog", as a user's propagator.

It has no undo code and states no reasons, yet the search learns from it as from any clause.
"""

from engine import Engine, bound, fail, imply, propagator


@propagator
def clause(literals):
    watched, rest = literals[:2], literals[2:]
    while len(watched) == 2:
        literal = yield bound(*watched)
        if literal.value:
            return
        watched.remove(literal)
        if rest:
            watched.append(rest.pop())
    yield imply(watched[0]) if watched else fail()


def models(variables, clauses):
    """Each model of some clauses of DIMACS numbers."""
    solver = Engine()
    solver.new_bools(variables)
    for numbers in clauses:
        solver.post(clause([solver.literal(number) for number in numbers]))
    return [solution.model for solution in solver.solutions()]


if __name__ == "__main__":
    print("X Y Z")  # the paper's formula: (not X or Y) and (not X or not Z)
    for model in sorted(models(3, [[-1, 2], [-1, -3]])):
        print(*("T" if number > 0 else "F" for number in model))
