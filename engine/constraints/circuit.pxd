cimport cython
from engine.lowlevel cimport *


@cython.final
cdef class Paths(Explainer):
    cdef tuple successors
    cdef Long first
    cdef Int size
    cdef TrailedInts ends, arcs, before

    cdef Int other_end(self, Int end) except -1
    cdef Int new_arc(self, Int node) except -2
    cdef Int join(self, Int node, Int following) except -1


@cython.final
cdef class Tree:
    cdef tuple absent
    cdef Int size
    cdef Ints targets, starts, parents, queue

    cdef Flag grow(self) except -1
    cdef Premises cut(self)
