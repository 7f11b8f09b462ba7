include "globals.mzn";
array[1..7] of int: from = [1, 1, 2, 2, 3, 3, 4];
array[1..7] of int: to = [2, 3, 3, 4, 4, 5, 5];
array[1..7] of var bool: used;
var 0..40: cost;
constraint weighted_spanning_tree(5, 7, from, to, [4, 1, 2, 5, 8, 7, 3], used, cost);
solve minimize cost;
