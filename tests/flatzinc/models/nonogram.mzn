include "globals.mzn";
% Every line has one block of two, and one of one, in that order.
array[1..5, 1..2] of int: move = [| 1, 2 | 0, 3 | 4, 0 | 4, 5 | 5, 0 |];
array[1..3, 1..6] of var 1..2: cell;
constraint forall(r in 1..3)(regular(row(cell, r), 5, 2, move, 1, {5}));
constraint forall(c in 1..6)(count(col(cell, c), 2) in {1, 2});
output [[".", "#"][fix(cell[r, c])] | r in 1..3, c in 1..6];
