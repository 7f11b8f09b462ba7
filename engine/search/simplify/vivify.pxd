cimport cython
from engine.kernel.analysis cimport Analysis
from engine.kernel.containers cimport Sorter, Stack
from engine.kernel.core cimport Kernel
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.kernel.trail cimport Trail


@cython.final
cdef class Vivifier:
    cdef Kernel kernel
    cdef Trail trail
    cdef Analysis analysis
    cdef Sorter sorter
    cdef Stack counts, literals

    cdef Stack candidates(self, Int max_glue)
    cdef int sort_literals(self, Int clause) except -1
    cdef void undo(self, Int level) noexcept
    cdef void vivify(self, Int clause)
    cdef int shorten(self, Int clause) except -1
