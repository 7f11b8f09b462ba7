import engine
from engine.formats import read_dimacs, write_dimacs

write_dimacs([[1, 2], [-1]], "small.cnf.gz", comment="two clauses")
formula = read_dimacs("small.cnf.gz")
assert (formula.variables, list(formula)) == (2, [[1, 2], [-1]])
assert engine.solve(formula).model == [-1, 2]


import io

from engine.formats import FormatError

try:
    read_dimacs(io.StringIO("p cnf 2 1\n1 two 0\n"))
except FormatError as error:
    print(error)  # <input>:2: expected a literal or 0, found 'two'


from pathlib import Path

import dratify

clauses = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
write_dimacs(clauses, "square.cnf")
assert not engine.solve(clauses, proof="square.drat")
verdict = dratify.check_proof(
    dratify.parse_dimacs_file("square.cnf"), Path("square.drat").read_text()
)
assert verdict.ok
