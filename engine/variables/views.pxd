cimport cython
from engine.kernel.memory cimport *
from engine.variables.evidence cimport Evidence
from engine.variables.integers cimport IntVar
from engine.variables.literals cimport Literal, Registry, Variable
from engine.variables.store cimport Store


@cython.final
cdef class View:
    cdef readonly Long low, high
    cdef Evidence _evidence
    cdef Store _store
    cdef readonly Int _side, _literal
    cdef Long _scale, _offset
    cdef readonly Registry _registry
    cdef readonly Variable _variable
    cdef View _negation

    cdef int _place(self, Variable variable, object scale, object offset) except -1
    cdef View _mapped(self, object scale, object offset)
    cpdef tuple _parts(self)
    cdef View _base(self)
    cdef tuple _over_base(self)
    cpdef View negated(self)
    cpdef Long lower(self) except? 77
    cpdef Long upper(self) except? 77
    cdef Long _read(self, Int upper) except? 77
    cpdef Long root(self) noexcept
    cpdef Flag is_fixed(self) except -1
    cpdef Flag contains(self, Long value) except -1
    cpdef object size(self)
    cpdef list values(self)
    cpdef object _declared_size(self)
    cdef Long _following(self, Long value) except? 77
    cdef Long _own(self, Long value) noexcept
    cdef Long _needed(self, Long value) noexcept
    cpdef Literal ge(self, Long value)
    cpdef Literal le(self, Long value)
    cpdef Literal eq(self, Long value)
    cpdef Literal ne(self, Long value)
    cpdef Long rounded(self, Long value) except? 77
    cpdef Flag has_literal(self, Long value) except -1
    cdef Int _truth(self) except -1
    cdef Int _at_least(self, Long value) except -1
    cdef Int _equal(self, Long value) except -1
    cdef Int _weakest(self, Long value) noexcept

cpdef View view_of(Variable variable)
cdef int check_view(object view) except -1
cpdef Literal weakest(View view, Long value)
