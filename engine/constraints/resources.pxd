cimport cython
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


@cython.final
cdef class Profile(Tasks):
    cdef tuple demands
    cdef Longs demand, times, heights
    cdef Int steps
    cdef Long peak

    cdef int build(self) except -1
    cdef Flag covers(self, Int task, Int step) noexcept
    cdef list crowd(self, Int step, Long start, Long end, Long height, Int exception)
    cdef Int obstacle(self, Int task, Long start, Int step, Long room) noexcept


@cython.final
cdef class Windows(Tasks):
    cdef Longs work

    cdef int sort(self) except -1
    cdef Int fill(self, Long deadline) noexcept
    cdef list packed(self, Int first, Int second, Long deadline, Long end)
