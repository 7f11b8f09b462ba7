from engine.kernel.memory cimport *
from engine.variables.evidence cimport Evidence
from engine.variables.literals cimport Literal, Registry, Variable


cdef class FiniteVar(Variable):
    cdef tuple _values
    cdef dict _index
    cdef readonly Int _first, _size
    cdef Int _last, _chosen

    cpdef Literal eq(self, object value)
    cdef Int _taken(self) noexcept
