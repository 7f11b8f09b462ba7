cimport cython
from engine.constraints.tasks cimport Tasks
from engine.kernel.memory cimport *


@cython.final
cdef class Windows(Tasks):
    cdef Longs work

    cdef int sort(self) except -1
    cdef Int fill(self, Long deadline) noexcept
    cdef list packed(self, Int first, Int second, Long deadline, Long end)
