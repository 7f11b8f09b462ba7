cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.core cimport Kernel
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.search.simplify.editor cimport Editor

cdef Int FINISHED


@cython.final
cdef class Equivalences:
    cdef Editor editor
    cdef Kernel kernel
    cdef Stack stand_ins, low, component
    cdef Int found

    cdef void explore(self, Int root)
    cdef int close(self, Int start) except -1
    cdef Int rank(self, Int literal) noexcept
    cdef int rewrite(self, Int clause) except -1
