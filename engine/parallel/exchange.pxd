cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.core cimport Kernel
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *

cdef Int MAX_GLUE, MAX_SIZE


@cython.final
cdef class Exchange:
    cdef Kernel kernel
    cdef set known

    cdef int offer(self, Ints literals, Int start, Int size, list news) except -1
