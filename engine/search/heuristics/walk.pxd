cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.core cimport Kernel
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.search.heuristics.random cimport RandomGenerator
from engine.search.heuristics.decisions cimport Decisions

cdef Int MAX_BREAKS


@cython.final
cdef class Walk:
    cdef Decisions decisions
    cdef Kernel kernel
    cdef RandomGenerator rng
    cdef Stack literals, starts, occurrences, firsts, current, support, breaks
    cdef Stack broken, slots, flipped, weights, odds
    cdef Long ticks

    cdef Int run(self, Long ticks) except -1
    cdef int copy_clauses(self) except -1
    cdef int index_literals(self) except -1
    cdef int assign(self) except -1
    cdef Int pick(self, Int clause) except -1
    cdef int flip(self, Int literal) except -1
    cdef void save(self) noexcept
