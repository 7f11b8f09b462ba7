predicate engine_circuit(array[int] of var int: x, int: first);

% In MiniZinc no node is its own successor, even if it is the only one.
predicate fzn_circuit(array[int] of var int: x) =
  if length(x) = 0 then true
  else
    forall(i in index_set(x))(x[i] in index_set(x) /\ x[i] != i) /\
    engine_circuit(x, min(index_set(x)))
  endif;
