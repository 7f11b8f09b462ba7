% The starts and the makespan have no declared bounds.
include "globals.mzn";
array[1..4, 1..3] of int: time = [| 3, 2, 2 | 2, 1, 4 | 4, 3, 1 | 2, 5, 3 |];
array[1..4, 1..3] of int: machine = [| 1, 2, 3 | 1, 3, 2 | 2, 3, 1 | 3, 1, 2 |];
array[1..4, 1..3] of var int: start;
var int: makespan;
constraint forall(j in 1..4)(
  start[j, 1] >= 0 /\ start[j, 3] + time[j, 3] <= makespan /\
  forall(k in 1..2)(start[j, k] + time[j, k] <= start[j, k + 1]));
constraint forall(m in 1..3)(disjunctive(
  [start[j, k] | j in 1..4, k in 1..3 where machine[j, k] = m],
  [time[j, k] | j in 1..4, k in 1..3 where machine[j, k] = m]));
solve :: int_search(array1d(start), smallest, indomain_min) minimize makespan;
