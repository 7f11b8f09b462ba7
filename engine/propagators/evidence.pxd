cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.history cimport History
from engine.kernel.memory cimport *
from engine.kernel.trail cimport Trail

cdef Int NOW


@cython.final
cdef class Evidence:
    cdef Trail trail
    cdef History history
    cdef Stack links
    cdef dict originals, borrowed
    cdef public object task, sandbox
    cdef Int horizon, moment, seen
    cdef public Flag recording, rewinding, calling
    cdef Flag has_read
    cdef Long digest, replayed
    cdef object owed, spare
    cdef list unyielded

    cdef int clear(self) except -1
    cpdef int leave(self) except -1
    cdef Flag holds(self, Int literal) noexcept
    cdef int see(self, Int literal) except -1
    cdef Int link(self, Int literal, Int chain) except -1
    cdef int negate_into(self, Int chain, Stack clause) except -1
