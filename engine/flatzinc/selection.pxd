cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.memory cimport *
from engine.lowlevel cimport View

cdef Long LOWEST


@cython.final
cdef class Candidates:
    cdef list variables, views
    cdef Stack codes, starts

    cdef Long size(self, Int i) except? 1234567891
