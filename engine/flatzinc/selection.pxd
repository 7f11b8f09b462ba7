cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.memory cimport *
from engine.variables.integers cimport IntVar
from engine.variables.signed cimport least

cdef Long LOWEST


@cython.final
cdef class Candidates:
    cdef list variables
    cdef Stack codes, starts

    cdef Long size(self, Int i) except? 1234567891
