include "globals.mzn";
int: m = 6;
array[1..m] of var 0..m * m: mark;
constraint mark[1] = 0 /\ strictly_increasing(mark);
constraint all_different([mark[j] - mark[i] | i, j in 1..m where i < j]);
constraint symmetry_breaking_constraint(mark[2] < mark[m] - mark[m - 1]);
solve :: int_search(mark, input_order, indomain_min) minimize mark[m];
