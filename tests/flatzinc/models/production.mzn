% No variable has a declared bound.
array[1..3] of var int: made;
var int: profit = 400 * made[1] + 450 * made[2] + 130 * made[3];
constraint forall(m in made)(m >= 0);
constraint 250 * made[1] + 200 * made[2] + 90 * made[3] <= 4000;
constraint 75 * made[1] + 150 * made[2] + 20 * made[3] <= 2000;
solve maximize profit;
