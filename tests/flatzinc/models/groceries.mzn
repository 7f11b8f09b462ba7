array[1..3] of var 1..200: price;
constraint sum(price) = 200 /\ product(price) = 252000;
constraint price[1] <= price[2] /\ price[2] <= price[3];
output [show_float(4, 2, int2float(fix(p)) / 100.0) ++ " " | p in price];
