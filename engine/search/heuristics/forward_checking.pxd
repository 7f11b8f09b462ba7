cimport cython
from engine.kernel.analysis cimport Analysis
from engine.kernel.containers cimport Stack
from engine.kernel.core cimport Kernel
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.variables.literals cimport Registry
from engine.search.heuristics.values cimport Values


@cython.final
cdef class Lookahead:
    cdef Values values
    cdef Kernel kernel
    cdef Analysis analysis
    cdef list variables
    cdef Stack candidates

    cdef Flag check(self) except -1
    cdef int list_candidates(self, object item) except -1
    cdef Int probe(self, Int literal) except -2
