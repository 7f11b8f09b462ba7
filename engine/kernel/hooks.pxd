from engine.kernel.containers cimport Stack
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *


cdef class Extension:
    cdef Int propagate(self) except -2
    cdef int explain(self, Int literal, Stack clause) except -1
    cpdef int scan(self) except -1
    cdef int backjumped(self) except -1
    cdef Int suggestion(self) noexcept
    cpdef Int branch(self) except -1
    cdef int reset(self) except -1


cdef class Heuristic:
    cdef int unbinding(self, Int start) except -1
