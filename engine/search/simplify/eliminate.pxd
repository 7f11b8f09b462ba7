cimport cython
from engine.kernel.containers cimport Sorter, Stack
from engine.kernel.core cimport Kernel
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.search.simplify.editor cimport Editor
from engine.search.simplify.gates cimport Gates


@cython.final
cdef class Eliminator:
    cdef Editor editor
    cdef Kernel kernel
    cdef Gates gates
    cdef Int max_size, max_occurrences
    cdef readonly Int growth
    cdef Stack resolvents

    cdef int enlist(self, Int clause) except -1
    cdef Row occurrences(self, Int literal) noexcept
    cdef Flag resolve(self, Int variable) except -1
    cdef Int resolvent(self, Int marked, Int other, Int pivot) except -2
    cdef int eliminate(self, Int variable) except -1
    cdef int delete_learnts(self) except -1
