cimport cython
from engine.kernel.memory cimport *
from engine.kernel.numbering cimport Numbering


@cython.final
cdef class Proof:
    cdef Numbering numbering
    cdef object write
    cdef list lines
    cdef readonly Flag trusting
    cdef Flag finished

    cdef void log(self, str prefix, Ints literals, Int start, Int size)
