include "alternative.mzn";
include "cumulative_opt.mzn";
var opt 0..2: start;
var 0..3: span;
array[1..2] of var opt 0..2: way;
var opt 0..2: other;
constraint alternative(start, span, way, [1, 2]);
constraint cumulative([way[1], way[2], other], [1, 2, 2], [1, 2, 1], 2);
