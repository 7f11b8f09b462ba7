cimport cython
from engine.kernel.containers cimport LongStack, Stack, Table
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.kernel.problem cimport Problem
from engine.kernel.trail cimport Trail
from engine.variables.evidence cimport Evidence

cdef Int FREE_STEPS, WIDE, LONG_STEP, MANY_STEPS, MANY_LITERALS


@cython.final
cdef class Store:
    cdef Problem problem
    cdef readonly Evidence evidence
    cdef Trail trail
    cdef readonly Int true
    cdef Int fixed
    cdef readonly list owners, variables
    cdef readonly Stack integers
    cdef LongStack bounds, declared, roots, values, meanings
    cdef Stack latest, entries, sides, fixed_at
    cdef Table orders, equalities
    cdef readonly dict holes

    cdef int add_slot(self, Int slot, Long low, Long high) except -1
    cdef int add_integer(self, Int slot, Long low, Long high, list holes) except -1
    cdef int forget(self, Int first, Int slots) except -1
    cdef int clear(self) except -1
    cdef Flag notice(self, Int literal) except -1
    cdef void undo(self) noexcept
    cdef Long value_of(self, Int entry, Int side) noexcept
    cdef Int visible(self, Int side) noexcept
    cdef Long peek(self, Int side) noexcept
    cdef Int support(self, Int side) noexcept
    cdef Long read(self, Int side) except? 77
    cdef Flag is_fixed(self, Int slot) noexcept
    cdef Int first_unfixed(self) except -1
    cdef Flag is_creeping(self, Int side, Long value) noexcept
    cdef Int place(self, Int slot, Long value) noexcept
    cdef Int entailing(self, Int side, Long value) noexcept
    cdef Long rounded(self, Int side, Long value) noexcept
    cpdef Int bound_literal(self, Int side, Long value) except -1
    cdef Int new_order(self, Int slot, Long most, Int i) except -1
    cdef Int equality_place(self, Int slot, Long value) noexcept
    cdef Int known_equality(self, Int slot, Long value) noexcept
    cpdef Int equality(self, Int slot, Long value) except -1
    cdef Int new_literal(self, Int slot) except -1
    cpdef Int fresh_for(self, object owner) except -1
    cdef int count_step(self, Int slot) except -1
    cdef Int weakest(self, Int side, Long value) noexcept
    cdef list literals(self, Int slot)
    cdef Long value_in(self, Int slot, bytes truths) except? 77
    cdef Flag is_declared(self, Int slot, Long value) except -1
    cdef object floor(self, Int slot, object value)
    cdef object ceiling(self, Int slot, object value)
    cdef Long in_holes(self, Int slot, Long low, Long high) except? 77
    cdef Long missing(self, Int slot, Long low, Long high) except? 77

cdef int insert(Row row, Int place, Int item) except -1
