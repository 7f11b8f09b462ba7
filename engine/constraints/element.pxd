cimport cython
from engine.lowlevel cimport *


@cython.final
cdef class Options(Explainer):
    cdef View index, result
    cdef tuple chosen, options
    cdef Long start, end
    cdef Int support

    cdef Int first(self) except -1
    cdef Int last(self) except -1
    cdef Flag has(self, Int i) except -1
    cdef Long least(self) except? 77
