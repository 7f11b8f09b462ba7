% Only MiniZinc 2.7.1 and later read this file. There is none that only 2.10 reads.

% Under a condition, MiniZinc 2.10.0 half-reifies what lies inside an array of Booleans that is passed
% to a predicate, as in `p \/ odd([a < b \/ c, d])`, and so admits wrong solutions. Here each
% half-reified form is the fully reified one, which is right in any context.
predicate int_eq_imp(var int: a, var int: b, var bool: r) = int_eq_reif(a, b, r);
predicate int_ne_imp(var int: a, var int: b, var bool: r) = int_ne_reif(a, b, r);
predicate int_le_imp(var int: a, var int: b, var bool: r) = int_le_reif(a, b, r);
predicate int_lt_imp(var int: a, var int: b, var bool: r) = int_lt_reif(a, b, r);
predicate int_ge_imp(var int: a, var int: b, var bool: r) = int_le_reif(b, a, r);
predicate int_gt_imp(var int: a, var int: b, var bool: r) = int_lt_reif(b, a, r);
predicate int_lin_eq_imp(array[int] of int: as, array[int] of var int: bs, int: c, var bool: r) =
  int_lin_eq_reif(as, bs, c, r);
predicate int_lin_ne_imp(array[int] of int: as, array[int] of var int: bs, int: c, var bool: r) =
  int_lin_ne_reif(as, bs, c, r);
predicate int_lin_le_imp(array[int] of int: as, array[int] of var int: bs, int: c, var bool: r) =
  int_lin_le_reif(as, bs, c, r);
predicate set_in_imp(var int: x, set of int: s, var bool: r) = set_in_reif(x, s, r);
predicate bool_eq_imp(var bool: a, var bool: b, var bool: r) = bool_eq_reif(a, b, r);
predicate bool_ne_imp(var bool: a, var bool: b, var bool: r) = bool_xor(a, b, r);
predicate bool_le_imp(var bool: a, var bool: b, var bool: r) = bool_le_reif(a, b, r);
predicate bool_lt_imp(var bool: a, var bool: b, var bool: r) = bool_lt_reif(a, b, r);
predicate bool_and_imp(var bool: a, var bool: b, var bool: r) = bool_and(a, b, r);
predicate bool_or_imp(var bool: a, var bool: b, var bool: r) = bool_or(a, b, r);
predicate bool_xor_imp(var bool: a, var bool: b, var bool: r) = bool_xor(a, b, r);
predicate bool_clause_imp(array[int] of var bool: as, array[int] of var bool: bs, var bool: r) =
  bool_clause_reif(as, bs, r);
predicate array_bool_and_imp(array[int] of var bool: as, var bool: r) = array_bool_and(as, r);
predicate array_bool_or_imp(array[int] of var bool: as, var bool: r) = array_bool_or(as, r);
predicate array_bool_xor_imp(array[int] of var bool: as, var bool: r) = array_bool_xor_reif(as, r);

% These reach the solver only to be refused, with a reason.
predicate float_ceil(var float: x, var int: y);
predicate float_floor(var float: x, var int: y);
predicate float_round(var float: x, var int: y);
