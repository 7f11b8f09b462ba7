enum Colour = {red, green, blue};
array[1..2] of var opt Colour: paint;
var opt 1..3: coats;
var opt bool: gloss;
constraint paint[1] != paint[2] /\ (absent(coats) <-> absent(paint[1]));
constraint (coats default 0) + sum(p in paint)(occurs(p)) = 3 /\ (occurs(gloss) -> absent(paint[2]));
