cimport cython
from engine.kernel.memory cimport *
from engine.variables.evidence cimport Evidence
from engine.variables.bounds cimport Meanings, Side
from engine.variables.literals cimport Literal, Registry, Variable


@cython.final
cdef class IntVar(Variable):
    cdef readonly Long _low, _high
    cdef readonly object _holes
    cdef readonly Side _lower, _upper
    cdef readonly list _cuts
    cdef readonly dict _at_most, _equal, _meaning
    cdef Meanings _meanings

    cpdef Literal le(self, object value)
    cpdef Literal ge(self, object value)
    cpdef Literal eq(self, object value)
    cdef int _count_step(self) except -1
    cdef Long _read(self, Side side, Int negated) except? 0
    cdef int _catch_up(self) except -1
    cpdef object _floor(self, object value)
    cpdef object _ceiling(self, object value)
    cdef Int _cut(self, object value) except -1
    cdef Int _fresh(self, object value, object following) except -1
