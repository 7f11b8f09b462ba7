include "fzn_disjunctive.mzn";

% An absent task takes no time.
predicate fzn_disjunctive_opt(array[int] of var opt int: s, array[int] of var int: d) =
  let { set of int: T = {i | i in index_set(s) where ub(occurs(s[i])) > 0} } in
  fzn_disjunctive([deopt(s[i]) | i in T], [occurs(s[i]) * d[i] | i in T]);
