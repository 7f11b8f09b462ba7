cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.memory cimport *
from engine.kernel.trail cimport Trail


cdef class Reversible:
    cdef int revert(self, Int note) except -1


@cython.final
cdef class History:
    cdef Trail trail
    cdef list changed
    cdef Stack notes

    cdef int remember(self, Reversible changed, Int note) except -1
    cdef int undo(self, Int level) except -1
    cdef list forget(self)
