cimport cython
from engine.lowlevel cimport *


@cython.final
cdef class Supports(Explainer):
    cdef tuple items
    cdef View result
    cdef Int first, second

    cdef Long upper(self, Int i) except? 77
    cdef Long top(self) except? 77
    cdef Int only(self) except -2
