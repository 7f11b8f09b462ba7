"""Factors a number by running a multiplier circuit backwards.

`python factor.py FILE` also writes the circuit as DIMACS, which is how factor.cnf was made.
"""

import itertools
import sys

from engine import Engine
from engine.formats import write_dimacs

PRODUCT, BITS = 3127, 6

solver = Engine()
left, right = solver.new_bools(BITS), solver.new_bools(BITS)


def gate(function, *inputs):
    """A literal that equals a function of the inputs: one clause for each row of its table."""
    output = solver.new_bool()
    for row in itertools.product((0, 1), repeat=len(inputs)):
        another_row = [~x if bit else x for x, bit in zip(inputs, row, strict=True)]
        solver.add_clause([*another_row, output if function(row) else ~output])
    return output


columns = [[] for _ in range(2 * BITS)]  # the bits to be added, by weight
for (i, x), (j, y) in itertools.product(enumerate(left), enumerate(right)):
    columns[i + j].append(gate(all, x, y))
for weight, column in enumerate(columns):
    while len(column) > 1:
        added, column[:3] = column[:3], []
        column.append(gate(lambda row: sum(row) % 2, *added))
        columns[weight + 1].append(gate(lambda row: sum(row) // 2, *added))
    solver.add_clause([column[0] if PRODUCT >> weight & 1 else ~column[0]])

result = solver.solve()
a, b = (sum(result[x] << i for i, x in enumerate(bits)) for bits in (left, right))
print(f"{PRODUCT} = {a} * {b}")
assert a * b == PRODUCT

if len(sys.argv) > 1:
    about = (
        f"A {BITS}-bit multiplier whose output is {PRODUCT}, made by factor.py.\n"
        f"Variables 1 to {BITS} and {BITS + 1} to {2 * BITS} are the factors, lowest bit first."
    )
    write_dimacs(solver.clauses, sys.argv[1], comment=about)
