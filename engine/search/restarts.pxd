cimport cython
from engine.kernel.core cimport Kernel
from engine.kernel.memory cimport *


@cython.final
cdef class Restarts:
    cdef Kernel kernel
    cdef Int interval, luby_unit
    cdef Float margin, fast_weight, slow_weight, stable_share, fast, slow
    cdef Long samples, last, luby_run, luby_term, turns, first_turn_ends, turn_ticks, turn_ends

    cdef void note_glue(self, Int glue) noexcept
    cdef Flag due(self, Flag stable) noexcept
    cdef void restarted(self, Flag stable) noexcept
    cdef Flag switch_due(self) noexcept
    cdef int switched(self, Flag stable) except -1
