cimport cython
from engine.lowlevel cimport *

cdef Int FEW_MOVES


@cython.final
cdef class Ordering:
    cdef Int size
    cdef Longs keys
    cdef Ints items

    cdef void sort(self) noexcept
    cdef Flag insert(self, Int gap, Long moves) noexcept
    cdef inline Long key_at(self, Int place) noexcept
