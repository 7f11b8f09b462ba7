array[1..4] of var 1..14: x;
var int: n;
constraint n = pow(x[1], 3) + pow(x[2], 3) /\ n = pow(x[3], 3) + pow(x[4], 3);
constraint x[1] < x[3] /\ x[3] <= x[4] /\ x[4] < x[2];
solve minimize n;
