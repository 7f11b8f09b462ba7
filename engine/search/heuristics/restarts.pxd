cimport cython
from engine.kernel.core cimport Kernel
from engine.kernel.memory cimport *


@cython.final
cdef class Restarts:
    cdef Flag stable_only
    cdef Kernel kernel
    cdef Int interval, goal_interval, luby_unit
    cdef Float margin, fast_weight, slow_weight, fast, slow, stable_slow, clear_gain, stable_bias
    cdef Long samples, stable_samples
    cdef Long last, luby_run, luby_term, turns, first_turn_ends, turn_ticks, turn_ends

    cdef void note_glue(self, Int glue, Flag stable) noexcept
    cdef Flag due(self, Flag stable) noexcept
    cdef void restarted(self, Flag stable) noexcept
    cdef Flag switch_due(self) noexcept
    cdef int switched(self, Flag stable) except -1
