cimport cython
from engine.kernel.memory cimport *


cdef class Goal:
    cdef readonly object _function
    cdef readonly tuple _args
    cdef readonly dict _kwargs
    cdef readonly Flag _rewind, _costly
    cdef Flag _thawing

    cpdef object _start(self)


@cython.final
cdef class Maker:
    cdef object function, snapshots
    cdef Flag rewind, costly
