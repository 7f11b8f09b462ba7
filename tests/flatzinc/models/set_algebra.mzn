include "globals.mzn";
var set of 1..4: a;
var set of 1..4: b;
var set of {1, 3, 4}: c;
var 1..3: pick;
constraint partition_set([a, b], 1..4) /\ c subset (a symdiff {3}) /\ card(c union b) = 3;
constraint [{1}, {2, 3}, {4}][pick] subset (a diff c);
