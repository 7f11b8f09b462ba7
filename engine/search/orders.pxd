from engine.kernel.containers cimport Stack
from engine.kernel.memory cimport *
from engine.kernel.trail cimport Trail
from engine.propagators.variables cimport Literal, Registry, Variable


cdef class Order:
    cdef Int next_literal(self) except -1


cdef class StaticOrder(Order):
    cdef Trail trail
    cdef list variables
    cdef Stack cursors


cdef class ChosenOrder(Order):
    cdef Registry registry
    cdef object choose
