cimport cython
from engine.kernel.analysis cimport Analysis
from engine.kernel.containers cimport Stack
from engine.kernel.core cimport Kernel
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.kernel.trail cimport Trail
from engine.variables.integers cimport IntVar
from engine.search.heuristics.forward_checking cimport Lookahead
from engine.search.heuristics.orders cimport Leftovers, Order
from engine.search.heuristics.values cimport Values


@cython.final
cdef class Choice:
    cdef object variable
    cdef Int start, at, end, floor, chronological
    cdef Flag tried, projected
    cdef object levels


@cython.final
cdef class DepthFirst:
    cdef Values values
    cdef Kernel kernel
    cdef Trail trail
    cdef Analysis analysis
    cdef list orders, choices
    cdef Order leftovers
    cdef Lookahead lookahead
    cdef Flag jumping, proving, explaining, checked, exhausted
    cdef Stack assumptions, alternatives, clause
    cdef public object is_projected
    cdef readonly list core

    cpdef Int run(self) except -1
    cdef void assume(self, Int literal)
    cdef Flag choose(self) except -1
    cdef void try_value(self, Choice choice)
    cdef Flag fail(self, Int conflict) except -1
    cdef list levels_behind(self, Int clause)
    cdef void retreat(self, object levels, Int floor)
    cdef int merge(self, Choice choice, object levels) except -1
    cdef int report(self, object levels, Int floor) except -1
