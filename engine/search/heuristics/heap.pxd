cimport cython
from engine.kernel.memory cimport *


@cython.final
cdef class ActivityHeap:
    cdef Floats activity
    cdef Ints slots, slot_of
    cdef Int size
    cdef Float increment

    cdef int grow(self, Int old, Int new) except -1
    cdef void insert(self, Int variable) noexcept
    cdef inline void rise(self, Int variable, Int slot) noexcept
    cdef void drop_top(self) noexcept
    cdef void bump(self, Int variable) noexcept
    cdef void decay(self, Float factor, Int variables) noexcept
