cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.core cimport Kernel
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.kernel.trail cimport Trail


@cython.final
cdef class Analysis:
    cdef Kernel kernel
    cdef Trail trail
    cdef readonly Stack learnt, seen, resolved

    cpdef Int level_of(self, Int conflict) noexcept
    cpdef int first_uip(self, Int conflict, Int level) except -1
    cpdef int last_uip(self, Int conflict) except -1
    cpdef int decisions_behind(self, Int literal) except -1
    cdef int to_decisions(self, Int pending) except -1
    cdef inline Int visit(self, Int clause, Int level) except -1
    cpdef void unmark(self) noexcept
    cpdef Int backjump_level(self) noexcept
