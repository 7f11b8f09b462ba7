include "globals.mzn";
enum Man = M(1..4);
enum Woman = W(1..4);
array[Man, Woman] of int: his = [| 1, 2, 3, 4 | 2, 1, 4, 3 | 3, 4, 1, 2 | 4, 3, 2, 1 |];
array[Woman, Man] of int: hers = [| 4, 3, 2, 1 | 3, 4, 1, 2 | 2, 1, 4, 3 | 1, 2, 3, 4 |];
array[Man] of var Woman: wife;
array[Woman] of var Man: husband;
constraint inverse(wife, husband);
constraint forall(m in Man, w in Woman)(
  his[m, w] < his[m, wife[m]] -> hers[w, husband[w]] < hers[w, m]);
