from engine.kernel.containers cimport Sorter, Stack
from engine.kernel.memory cimport *
from engine.variables.integers cimport IntVar
from engine.variables.signed cimport at_least, least, witness


cdef class Tasks:
    cdef tuple starts, durations
    cdef Int size, sign
    cdef Longs earliest, latest, length
    cdef Sorter sorter
    cdef Stack order

    cdef int load(self, Int sign) except -1
    cdef object starting(self, Int task, Long time)
    cdef int since(self, Int task, Long time, list reason) except -1
    cdef int until(self, Int task, Long time, list reason) except -1
    cdef int lasts(self, Int task, list reason) except -1
