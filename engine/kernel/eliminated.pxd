cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *


@cython.final
cdef class Eliminated:
    cdef Stack entries
    cdef Bytes gone, frozen
    cdef Int capacity
    cdef readonly Int count

    cdef int grow(self, Int capacity) except -1
    cdef void clear(self) noexcept
    cdef void remove(self, Int variable) noexcept
    cdef int keep(self, Int witness, Ints arena, Int clause) except -1
    cdef int complete(self, bytearray truths) except -1
    cdef Stack take_back(self, Stack wanted)
    cdef void revive(self, Int variable) noexcept
