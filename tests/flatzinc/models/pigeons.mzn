include "globals.mzn";
array[1..6] of var 1..5: hole;
constraint forall(i, j in 1..6 where i < j)(abs(hole[i] - hole[j]) >= 1);
