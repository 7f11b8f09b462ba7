cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.core cimport Kernel
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.kernel.problem cimport Problem
from engine.search.blocking cimport Blocking
from engine.search.cdcl cimport Cdcl


@cython.final
cdef class Learning:
    cdef object options, work, order
    cdef Kernel kernel
    cdef list assumptions, over, integers
    cdef public list blocked
    cdef readonly list core
    cdef Blocking blocking
    cdef Flag running, on_solution
    cdef readonly Flag exhausted

    cdef int start(self) except -1
    cdef int block(self) except -1
