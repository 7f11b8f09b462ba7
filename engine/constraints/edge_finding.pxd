cimport cython
from engine.constraints.backoff cimport Backoff
from engine.constraints.ordering cimport Ordering
from engine.constraints.tasks cimport Tasks
from engine.lowlevel cimport *


@cython.final
cdef class Windows(Tasks):
    cdef Ordering order
    cdef Longs work

    cdef void sort(self) noexcept
    cdef inline Flag is_due(self, Int task, Long deadline) noexcept
    cdef Int fill(self, Long deadline) noexcept
    cdef int packed(self, Premises because, Int first, Int second, Long deadline, Long end) except -1
