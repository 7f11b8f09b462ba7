cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *


@cython.final
cdef class Trail:
    cdef readonly Int variables, size, head, level
    cdef Int capacity
    cdef Bytes values, marks
    cdef Ints levels, positions, reasons, literals
    cdef readonly Stack starts

    cdef int grow(self, Int capacity) except -1
    cdef void bind(self, Int literal, Int reason) noexcept
    cdef int open_level(self) except -1
    cdef int decide(self, Int literal) except -1
    cdef void undo(self, Int level) noexcept
    cdef void clear(self) noexcept
    cdef Int facts(self) noexcept
    cpdef Int decision(self, Int level) noexcept
