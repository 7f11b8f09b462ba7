include "globals.mzn";
array[1..4] of var 0..9: x;
array[1..4] of var 0..9: y;
var 4..10: width;
var 4..10: height;
constraint diffn(x, y, [1, 2, 3, 4], [1, 2, 3, 4]);
constraint forall(i in 1..4)(x[i] + i <= width /\ y[i] + i <= height);
solve minimize width * height;
