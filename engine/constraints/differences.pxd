cimport cython
from engine.lowlevel cimport *

cdef Int SLICE


@cython.final
cdef class Graph(Explainer):
    cdef list views, switches, conditions, goals
    cdef Ints sources, targets, first, switched, first_switched
    cdef Ints parents, queued, queue, raised, path, refuted
    cdef Longs lengths, wanted
    cdef Int count, raised_size, path_size, refuted_size, head, queue_size, steps, dead_end

    cdef Long low(self, Int node) except? 77
    cdef Long reached(self, Int node) except? 77
    cdef Int state(self, Int edge) except -2
    cdef int seed(self, Int member) except -1
    cdef Flag spread(self) except -1
    cdef void relax(self, Int edge, Long start)
    cdef Flag trace(self, Int node) noexcept
    cdef int require(self, Premises because, Int edge) except -1
    cdef void clear(self) noexcept
