cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.history cimport Reversible
from engine.kernel.memory cimport *
from engine.propagators.evidence cimport Evidence
from engine.propagators.variables cimport Literal, Registry, Variable


cdef class Side(Reversible):
    cdef Evidence evidence
    cdef list values
    cdef readonly Stack witnesses
    cdef readonly object value

    cdef int tighten(self, object value, Int witness) except -1
    cdef Int visible(self) noexcept
    cdef object read(self)
    cdef Int link(self, Int chain) except -1
    cdef Int position(self) noexcept


cdef class IntVar(Variable):
    cdef readonly object _low, _high, _holes, _at_most
    cdef readonly Side _lower, _upper
    cdef readonly dict _equal, _meaning

    cpdef Literal le(self, object value)
    cpdef Literal ge(self, object value)
    cdef object _read(self, Side side, Int index)
    cdef int _catch_up(self) except -1
    cdef Int _cut(self, object value) except -1
