# The names of engine.lowlevel that compiled code reaches in C.

from engine.goals.prunings cimport Explainer, Premises, remove, set_max, set_min
from engine.goals.watches cimport TrailedInts, Watch, watch
from engine.kernel.memory cimport Flag, Int, Ints, Long, Longs, new_ints, new_longs, release
from engine.variables.views cimport View, weakest
