cimport cython
from engine.lowlevel cimport *

cdef Int COUNT, SETTLED


@cython.final
cdef class Tally(Explainer):
    cdef tuple terms
    cdef list weights, slacks
    cdef TrailedInts state
    cdef Int size
    cdef Ints chosen, places, counts

    cdef object slack(self, Watch changes)
    cdef int outweigh(self, Premises because, object room, Int count) except -1
