include "globals.mzn";
set of int: City = 0..7;
array[City, City] of int: distance =
  array2d(City, City, [abs(i * i mod 11 - j * j mod 11) + abs(3 * i mod 7 - 3 * j mod 7) | i, j in City]);
array[City] of var City: next;
constraint circuit(next);
solve minimize sum(i in City)(distance[i, next[i]]);
