% Knights tell the truth, and knaves lie.
array[1..6] of var bool: knight;
constraint knight[1] <-> (knight[2] xor knight[3]);
constraint knight[2] <-> (knight[4] -> not knight[5]);
constraint xorall(knight[3..6]);
constraint knight[6] <-> (sum(knight) >= 3 \/ forall(knight[1..3]));
solve :: bool_search(knight, input_order, indomain_max) satisfy;
