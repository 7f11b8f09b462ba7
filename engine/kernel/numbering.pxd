cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.memory cimport *


@cython.final
cdef class Numbering:
    cdef Stack numbers, directory, pages
    cdef readonly Int highest
    cdef Flag ascending
    cdef list shared

    cpdef Int variable(self, Int number) noexcept
    cdef int enter(self, Int number, Int variable) except -1
    cpdef Int number(self, Int literal) noexcept
