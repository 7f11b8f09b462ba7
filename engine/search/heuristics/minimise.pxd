cimport cython
from engine.kernel.analysis cimport Analysis
from engine.kernel.containers cimport Stack
from engine.kernel.core cimport Kernel
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.kernel.trail cimport Trail

cdef Int LEARNT_MARK, IMPLIED, NEEDED


@cython.final
cdef class Minimiser:
    cdef Analysis analysis
    cdef Kernel kernel
    cdef Trail trail
    cdef Int max_depth
    cdef Stack earliest, levels, touched

    cdef int minimise(self) except -1
    cdef inline Int cheap_reason(self, Int falsified) except -1
    cdef Flag implied(self, Int falsified, Int depth) except -1
