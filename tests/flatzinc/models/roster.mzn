include "globals.mzn";
enum Shift = {day, night, off};
array[1..2, 1..5] of var Shift: shift;
constraint forall(n in 1..2)(regular(shift[n, ..], "off* (day{1,2} night? off+)* day?"));
constraint forall(d in 1..5)(exists(n in 1..2)(shift[n, d] != off));
constraint lex_less(shift[1, ..], shift[2, ..]);
output [show2d(shift)];
