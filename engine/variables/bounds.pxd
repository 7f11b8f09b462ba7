cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.history cimport Reversible
from engine.kernel.memory cimport *
from engine.variables.evidence cimport Evidence


@cython.final
cdef class Side(Reversible):
    cdef Evidence evidence
    cdef Longs values
    cdef Int room
    cdef readonly Stack witnesses
    cdef readonly Long value

    cdef int tighten(self, Long value, Int witness) except -1
    cdef Int visible(self) noexcept
    cdef Long peek(self) noexcept
    cdef Long read(self) except? 1234567891
    cdef Int earliest(self, Long value) noexcept
    cdef Int link(self, Int chain) except -1
    cdef Int position(self) noexcept


@cython.final
cdef class Meanings:
    cdef Longs values
    cdef Int room

    cdef int enter(self, Int code, Long upper, Long lower) except -1
