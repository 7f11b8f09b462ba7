cimport cython
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.variables.literals cimport Literal, Registry, Variable
from engine.variables.store cimport Store

cdef object ABOVE, BELOW


@cython.final
cdef class IntVar(Variable):
    cdef Store _store
    cdef Int _slot
    cdef readonly Long _low, _high

    cpdef Literal le(self, object value)
    cpdef Literal ge(self, object value)
    cpdef Literal eq(self, object value)
    cdef Int _link(self, Int side, Int chain) except -1

cdef Long clamped(object value) except? 77
