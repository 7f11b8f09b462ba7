include "globals.mzn";
array[1..4] of var -2..3: x;
array[1..3] of var bool: b;
array[int, int] of int: steps = [| -2, 0 | 0, 1 | 0, 3 | 1, -2 | 1, 1 | 3, -2 | 3, 7 | 0, 1 |];
constraint forall(i in 1..3)(table([x[i], x[i + 1]], steps));
constraint table(b, [| true, false, true | false, false, true | true, true, false |]);
constraint b[1] <-> table([x[1], x[4]], steps);
