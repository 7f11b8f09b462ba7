array[int, 1..2] of int: edge =
  [| 1, 2 | 2, 3 | 3, 4 | 4, 5 | 5, 1 | 6, 1 | 6, 2 | 6, 3 | 6, 4 | 6, 5 | 7, 6 | 7, 1 |];
array[1..7] of var 1..7: colour;
constraint forall(e in index_set_1of2(edge))(colour[edge[e, 1]] != colour[edge[e, 2]]);
solve :: int_search(colour, dom_w_deg, indomain_random) :: restart_geometric(1.5, 100)
  :: warm_start(colour, [1, 2, 1, 2, 3, 4, 2]) minimize max(colour);
