cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.core cimport Kernel
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.search.simplify.editor cimport Editor


@cython.final
cdef class Subsumer:
    cdef Editor editor
    cdef Kernel kernel
    cdef Int max_size, max_glue

    cdef Stack by_size(self, Stack counts, Stack changed)
    cdef int enlist(self, Int clause, Ints counts) except -1
    cdef int check(self, Int clause) except -1
    cdef inline Int clash(self, Int smaller) noexcept
