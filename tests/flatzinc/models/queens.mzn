include "globals.mzn";
int: n = 7;
array[1..n] of var 1..n: q;
constraint all_different(q);
constraint all_different([q[i] + i | i in 1..n]) /\ all_different([q[i] - i | i in 1..n]);
solve :: int_search(q, first_fail, indomain_median) satisfy;
output [if fix(q[i]) = j then "Q" else "." endif ++ if j = n then "\n" else "" endif | i, j in 1..n];
