include "globals.mzn";
array[1..4] of int: time = [3, 2, 4, 2];
array[1..4, 1..2] of var opt 0..12: on;
array[1..4] of var 0..12: start;
constraint forall(t in 1..4)(sum(m in 1..2)(occurs(on[t, m])) = 1);
constraint forall(t in 1..4, m in 1..2)(on[t, m] ~= start[t]);
constraint forall(m in 1..2)(disjunctive(on[.., m], time));
solve minimize max(t in 1..4)(start[t] + time[t]);
