enum Item = {map, compass, water, tent, stove, book};
array[Item] of int: weight = [1, 2, 9, 14, 7, 4];
array[Item] of int: worth = [15, 8, 20, 24, 11, 5];
var set of Item: packed;
constraint sum(i in packed)(weight[i]) <= 25 /\ (stove in packed -> water in packed);
solve maximize sum(i in packed)(worth[i]);
