include "globals.mzn";
int: n = 12;
array[0..n - 1] of var 0..n: s;
constraint global_cardinality(s, [i | i in 0..n - 1], array1d(s));
constraint redundant_constraint(sum(i in 0..n - 1)(i * s[i]) = n);
