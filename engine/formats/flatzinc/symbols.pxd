cimport cython
from engine.kernel.memory cimport *


@cython.final
@cython.no_gc
cdef class BoolSymbol:
    cdef readonly str name
    cdef readonly Long line


@cython.final
@cython.no_gc
cdef class IntSymbol:
    cdef readonly str name
    cdef readonly object domain
    cdef readonly Long line


cdef dict SCALARS, ARRAYS

cpdef Flag has_type(value, str name) except -1
