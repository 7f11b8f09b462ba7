var -7..7: a;
var -3..3: b;
var -30..30: c;
constraint c = a div b + (a mod b) * abs(b) - min(a, b) + pow(b, 2);
constraint if a > 2 then c mod 2 = 0 elseif a < -2 then c < 8 else a * b != 2 endif;
constraint not (a div (b + 1) = 1);
