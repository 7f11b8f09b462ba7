cimport cython
from engine.kernel.containers cimport Sorter, Stack
from engine.kernel.core cimport Kernel
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.kernel.trail cimport Trail

cdef Float FAILED


@cython.final
cdef class Lookahead:
    cdef Kernel kernel
    cdef Trail trail
    cdef Stack clauses, starts, occurrences, weights
    cdef Float mean

    cdef int survey(self) except -1
    cdef int average(self) except -1
    cdef int index(self) except -1
    cdef Int unbound(self, Ints literals, Int start, Int size) noexcept
    cdef Float probe(self, Int literal) except -2
    cdef Float shortening(self, Int start) noexcept
    cdef Float worth(self, Int clause) noexcept
