cimport cython
from engine.kernel.formula cimport Cnf, checked_number
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.kernel.numbering cimport Numbering

cdef Int TAB, RETURN, SPACE, PLUS, MINUS, ZERO, NINE

cdef Flag is_blank(Int byte) noexcept


@cython.final
cdef class Scanner:
    cdef readonly Cnf formula
    cdef readonly Flag in_clause
