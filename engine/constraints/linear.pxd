cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.memory cimport *
from engine.variables.integers cimport IntVar
from engine.variables.signed cimport at_least, is_creeping, least, rounded, witness


@cython.final
cdef class Sum:
    cdef list variables
    cdef object condition
    cdef Ints signs
    cdef Longs weights, lows
    cdef Long limit, widest
    cdef Int size

    cdef Long slack(self) except? 1234567891
    cdef Long width(self, Int i) except? 1234567891
    cdef Int first_open(self) except -1
    cdef list reason(self, Int pruned, Long value)


@cython.final
cdef class Excess:
    cdef Sum total
    cdef Int pruned
    cdef Long value


cdef Excess excess(Sum total, Int pruned, Long value)
