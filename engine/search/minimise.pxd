cimport cython
from engine.kernel.analysis cimport Analysis
from engine.kernel.containers cimport Sorter, Stack
from engine.kernel.core cimport Kernel
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.kernel.trail cimport Trail

cdef Int LEARNT_MARK, IMPLIED, NEEDED, OPEN


@cython.final
cdef class Minimiser:
    cdef Analysis analysis
    cdef Kernel kernel
    cdef Trail trail
    cdef Int max_depth
    cdef Flag shrinking
    cdef Stack earliest, levels, touched, opened
    cdef Sorter sorter

    cdef int minimise(self, Flag may_shrink) except -1
    cdef inline Int cheap_reason(self, Int falsified) except -1
    cdef Flag implied(self, Int falsified, Int depth) except -1
    cdef int shrink(self) except -1
    cdef Int block_uip(self, Int start, Int end) except -1
    cdef Flag open_reason(self, Int falsified, Int level) except -1
