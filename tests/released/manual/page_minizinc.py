from engine import any_change, imply, propagator
from engine.formats.flatzinc import predicate


@predicate
@propagator
def before(x, gap, y):
    changes = any_change([x, y])
    while True:
        yield changes
        yield imply(y.ge(x.min + gap))
        yield imply(x.le(y.max - gap))


import io

from engine.formats.flatzinc import solve_flatzinc

model = io.StringIO("""
predicate before(var int: x, int: gap, var int: y);
var 0..9: a :: output_var;
var 0..9: b;
constraint before(a, 4, b);
solve maximize a;
""")
answer = io.StringIO()
solve_flatzinc(model, answer, predicates=[before])
assert answer.getvalue() == "a = 5;\n----------\n==========\n"
