cimport cython
from engine.kernel.containers cimport Stack, Table
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.kernel.trail cimport Trail


@cython.final
cdef class ClauseStore:
    cdef Trail trail
    cdef readonly Stack arena, clauses
    cdef Table watches
    cdef Long waste

    cdef int clear(self) except -1
    cdef Int write(self, Stack literals, Int info) except -1
    cdef Int add(self, Stack literals, Int info) except -1
    cdef Int explanation(self, Stack literals) except -1
    cdef void delete(self, Int clause) noexcept
    cdef int watch(self, Int clause) except -1
    cdef void unwatch(self, Int clause) noexcept
    cdef int watch_all(self) except -1
    cdef int compact(self, Stack held) except -1
