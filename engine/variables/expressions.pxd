cimport cython
from engine.kernel.memory cimport *


cdef class Arithmetic:
    cdef Long _hash(self) except? 0
    cdef Flag _is_integer(self) noexcept
    cdef dict _cases(self)
    cdef int _doubt(self, object constant) except -1


cdef class Formula(Arithmetic):
    cdef public str _operator
    cdef public tuple _operands


cdef class Expression(Arithmetic):
    cdef readonly object _coefficients, _parts


@cython.final
cdef class Equality(Formula):
    cdef readonly Arithmetic _left
    cdef readonly object _right
    cdef Flag _equal, _asked
    cdef object _spelt

cdef object equality(Arithmetic left, Flag equal, object right)
