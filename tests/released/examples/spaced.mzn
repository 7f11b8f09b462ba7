% minizinc --solver engine --predicates examples/spaced.py examples/spaced.mzn

% No body: the propagator is in spaced.py.
predicate spaced(array[int] of var int: xs, int: gap);

array[1..6] of int: earliest = [0, 1, 2, 2, 8, 9];
array[1..6] of int: latest = [20, 6, 9, 20, 12, 20];
array[1..6] of var 0..20: landing;
var int: delay = sum(landing) - sum(earliest);

constraint forall(i in 1..6)(landing[i] in earliest[i]..latest[i]);
constraint spaced(landing, 3);
solve minimize delay;
output ["total delay: \(delay)\n"];
