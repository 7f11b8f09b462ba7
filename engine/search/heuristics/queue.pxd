cimport cython
from engine.kernel.memory cimport *


@cython.final
cdef class RecencyQueue:
    cdef Ints older, newer
    cdef Longs stamps
    cdef Long clock
    cdef Int front, cursor

    cdef int grow(self, Int old, Int new) except -1
    cdef void enqueue(self, Int variable) noexcept
    cdef void bump(self, Int variable) noexcept
