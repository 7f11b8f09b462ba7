% Relations under conditions, which MiniZinc half-reifies. Their controls are then not functions of
% the variables, and still each solution must come once.
var 0..2: x;
var 0..2: y;
var 0..3: z;
var bool: p;
var bool: q;

predicate just_one(array[int] of var bool: items) = sum(items) = 1;

constraint x = 1 \/ y != 2 \/ z <= 1 \/ z in {0, 3};
constraint x + y = z \/ x + 2 * y != z + 1 \/ x + z < y;
constraint p -> (x < y /\ z > 0) \/ (q xor x = z) \/ (q <-> y = 0);
constraint q \/ just_one([x < y \/ y = 0, z > 0 /\ x > 0]) \/ (p < (y = 1));
constraint sum([x = y, y = z, x > z, p]) >= 1;
solve satisfy;
