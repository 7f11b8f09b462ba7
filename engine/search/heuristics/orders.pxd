from engine.kernel.containers cimport Stack
from engine.kernel.history cimport Reversible
from engine.kernel.memory cimport *
from engine.kernel.trail cimport Trail
from engine.variables.literals cimport Registry, Variable
from engine.search.heuristics.values cimport Values


cdef class Order(Reversible):
    cdef readonly Values values
    cdef Registry registry
    cdef Trail trail
    cdef Stack alternatives
    cdef Int cursor

    cdef object next_variable(self)
    cdef Int next_literal(self) except -1
    cdef int advance(self, Int cursor) except -1


cdef class StaticOrder(Order):
    cdef list variables

    cdef object next_variable(self)


cdef class SmallestDomain(StaticOrder):
    cdef object next_variable(self)


cdef class ChosenOrder(Order):
    cdef object choose

    cdef object next_variable(self)


cdef class Leftovers(Order):
    cdef object next_variable(self)
