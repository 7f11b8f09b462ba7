cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *

cdef object LEAST, GREATEST

cpdef Int checked_number(object item) except 0
cpdef object members(object items, str what)


@cython.final
cdef class Cnf:
    cdef Stack numbers
    cdef Int count
    cdef readonly Int variables

    cdef int push(self, Int number) except -1
