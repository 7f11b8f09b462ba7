include "globals.mzn";
array[1..8] of int: size = [6, 6, 5, 4, 3, 3, 2, 2];
array[1..8] of var 1..6: bin;
array[1..6] of var 0..10: load;
constraint bin_packing_load(load, bin, size) /\ seq_precede_chain(bin);
solve minimize nvalue(bin);
