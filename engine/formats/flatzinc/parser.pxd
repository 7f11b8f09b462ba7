cimport cython
from engine.formats.flatzinc.symbols cimport BoolSymbol, IntSymbol, has_type
from engine.formats.flatzinc.tokens cimport END, FLOAT, INTEGER, NAME, STRING, Tokens
from engine.kernel.memory cimport *

cdef Int MAX_DIGITS, MAX_SHARED
cdef frozenset READ


@cython.final
cdef class Parser(Tokens):
    cdef object model
    cdef dict values, predicates, ranges, sets, arrays

    cdef int expect(self, str token) except -1
    cdef str name(self)
    cdef int constraint(self) except -1
    cdef int declaration(self) except -1
    cdef variable(self, str name, Long line, domain)
    cdef tuple scalar_type(self)
    cdef dict annotations(self)
    cdef expression(self, Flag annotating)
    cdef int add_item(self, list items, value, str closing) except -1
    cdef atom(self, Flag annotating)
    cdef group(self, str opening, list items)
    cdef range_from(self, first)
