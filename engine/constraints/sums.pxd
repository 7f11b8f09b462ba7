cimport cython
from engine.kernel.memory cimport *
from engine.propagators.integers cimport IntVar
from engine.propagators.signed cimport at_least, is_creeping, least, witness


@cython.final
cdef class Sum:
    cdef list variables, weights
    cdef object limit, condition
    cdef Ints signs
    cdef Longs small_weights
    cdef Int size
    cdef Flag small

    cdef object slack(self)
    cdef Int next_loose(self, Int start, object slack) except -1
