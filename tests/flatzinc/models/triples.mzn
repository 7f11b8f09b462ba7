array[1..4] of var set of 1..6: block;
constraint forall(b in block)(card(b) = 3);
constraint forall(i, j in 1..4 where i < j)(card(block[i] intersect block[j]) <= 1);
constraint block[1] = {1, 2, 3} /\ forall(i in 2..3)(min(block[i]) < min(block[i + 1]));
solve :: set_search(block, input_order, indomain_min) satisfy;
