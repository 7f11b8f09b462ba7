include "globals.mzn";
array[1..4] of var 1..4: next;
constraint subcircuit(next);
