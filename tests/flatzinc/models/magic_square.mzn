include "globals.mzn";
array[1..3, 1..3] of var 1..9: m;
var int: total;
constraint all_different(m) :: domain;
constraint forall(i in 1..3)(sum(m[i, ..]) = total /\ sum(m[.., i]) = total);
constraint sum(i in 1..3)(m[i, i]) = total /\ sum(i in 1..3)(m[i, 4 - i]) = total;
