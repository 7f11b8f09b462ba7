% Each task can be hurried, at the price of more workers.
include "globals.mzn";
array[1..6] of int: effort = [6, 4, 8, 3, 6, 5];
array[1..6] of var 0..20: start;
array[1..6] of var 1..8: duration;
array[1..6] of var 1..3: workers;
constraint forall(i in 1..6)(duration[i] = (effort[i] + workers[i] - 1) div workers[i]);
constraint cumulative(start, duration, workers, 4);
constraint start[1] + duration[1] <= start[3] /\ start[2] + duration[2] <= start[5];
solve :: seq_search([int_search(workers, input_order, indomain_max),
                     int_search(start, smallest, indomain_split)])
  minimize max(i in 1..6)(start[i] + duration[i]);
