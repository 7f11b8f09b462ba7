predicate fzn_table_bool_reif(array[int] of var bool: x, array[int, int] of bool: t, var bool: b) =
  let { array[int] of var bool: y = array1d(index_set_2of2(t), x) } in
  b <-> exists(row in index_set_1of2(t))(forall(i in index_set(y))(y[i] = t[row, i]));
