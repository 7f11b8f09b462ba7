include "globals.mzn";
array[1..4] of var 0..4: x;
array[1..4] of var 0..4: sorted;
constraint sort(x, sorted) /\ alldifferent_except_0(x) /\ arg_max(x) = 2;
constraint among(1, x, {1, 2}) /\ sliding_sum(2, 6, 2, x) /\ member(x, 0);
constraint x[x[1] + 1] != 3;
