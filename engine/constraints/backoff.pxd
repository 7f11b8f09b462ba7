cimport cython
from engine.lowlevel cimport *


@cython.final
cdef class Backoff:
    cdef Int least, patience, most, in_vain, pause

    cdef Flag is_due(self) noexcept
    cdef void reward(self) noexcept
