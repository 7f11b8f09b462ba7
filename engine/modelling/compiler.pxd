# Compiled as it is: a large model runs this code for each of its comparisons.
