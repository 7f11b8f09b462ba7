include "globals.mzn";
enum Letter = {S, E, N, D, M, O, R, Y};
array[Letter] of var 0..9: digit;
function var int: number(array[int] of Letter: word) =
  sum(i in index_set(word))(pow(10, length(word) - i) * digit[word[i]]);
constraint all_different(digit) /\ digit[S] > 0 /\ digit[M] > 0;
constraint number([S, E, N, D]) + number([M, O, R, E]) = number([M, O, N, E, Y]);
output [join(", ", ["\(l) = \(digit[l])" | l in Letter]), "; \"done\" 100%\n"];
