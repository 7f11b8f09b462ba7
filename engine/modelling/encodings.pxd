cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.formula cimport Cnf
from engine.kernel.memory cimport *
from engine.kernel.numbering cimport Numbering
from engine.variables.literals cimport Literal, Registry
from engine.variables.views cimport View


@cython.final
cdef class Encoding:
    cdef Numbering numbering
    cdef object budget
    cdef list terms
    cdef Stack unless
    cdef Cnf clauses

    cdef Flag load(self, object terms, object constant, Literal condition) except -1
    cdef int link(self, Long constant) except -1
    cdef Flag by_bounds(self, Int i, Long rest) except -1
    cdef int by_values(self, Int i, Long rest, Flag equal) except -1
    cdef int write(self, Int last) except -1
