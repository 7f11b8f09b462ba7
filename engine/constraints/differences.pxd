cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.memory cimport *
from engine.variables.integers cimport IntVar
from engine.variables.signed cimport at_least, least, witness


@cython.final
cdef class Graph:
    cdef list variables, conditions
    cdef dict nodes
    cdef Stack sources, targets, guards, first, guarded, first_guarded
    cdef Stack parents, queued, raised, queue, path, refuted
    cdef Longs lengths, wanted
    cdef Int steps

    cdef Long low(self, Int node) except? 1234567891
    cdef Int state(self, Int edge) except -2
    cdef Flag seed(self, Int node) except -1
    cdef Flag spread(self) except -1
    cdef Flag relax(self, Int edge, Long start) except -1
    cdef Flag trace(self, Int node) except -1
    cdef list reason(self, Int edge, Long value)
    cdef list clash(self, Int edge)
    cdef list cycle(self)
    cdef void clear(self) noexcept
