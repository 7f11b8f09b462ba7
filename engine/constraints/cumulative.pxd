cimport cython
from engine.constraints.tasks cimport Tasks
from engine.kernel.memory cimport *
from engine.variables.integers cimport IntVar
from engine.variables.signed cimport least, witness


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
