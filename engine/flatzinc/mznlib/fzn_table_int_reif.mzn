predicate fzn_table_int_reif(array[int] of var int: x, array[int, int] of int: t, var bool: b) =
  let { array[int] of var int: y = array1d(index_set_2of2(t), x) } in
  b <-> exists(row in index_set_1of2(t))(forall(i in index_set(y))(y[i] = t[row, i]));
