# Compiled as it is: a large file runs this code for each of its constraints.
