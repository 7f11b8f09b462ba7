% Set variables become arrays of Booleans.
include "nosets.mzn";

predicate array_bool_xor_reif(array[int] of var bool: as, var bool: b);
