cimport cython
from engine.kernel.containers cimport Sorter, Stack
from engine.kernel.core cimport Kernel
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *


@cython.final
cdef class Learnts:
    cdef Kernel kernel
    cdef object tuning
    cdef Stack stamps
    cdef Flag short_calls
    cdef Float squares
    cdef Int core_glue, useful_glue, stamp, facts
    cdef Long reductions, next_reduction, called, calls, looked, next_look

    cdef Int glue(self, Ints literals, Int start, Int size, Int limit) except -1
    cdef int note_use(self, Stack clauses) except -1
    cdef int reduce(self) except -1
    cdef void note_call(self)
    cdef Long keep_shortest(self, Float call_length) except *  # Cython miswrites -1 as a Long
    cdef int delete_first(self, Sorter sorter, Int count) except -1
    cdef Flag is_reason(self, Int clause) noexcept
    cdef void delete_satisfied(self)
    cdef int delete_subsumed(self, Stack literals) except -1
