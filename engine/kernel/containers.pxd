cimport cython
from engine.kernel.memory cimport *


@cython.final
cdef class Stack:
    cdef Ints items
    cdef readonly Int size
    cdef Int capacity

    cdef int push(self, Int item) except -1
    cdef Int pop(self) noexcept
    cdef int reserve(self, Long more) except -1
    cdef int pad(self, Int size) except -1
    cdef int trim(self) except -1
    cpdef int fill(self, object items) except -1
    cpdef list as_list(self)


@cython.final
cdef class LongStack:
    cdef Longs items
    cdef Int size, capacity

    cdef int push(self, Long item) except -1
    cdef int pad(self, Int size) except -1


@cython.final
cdef class Table:
    cdef Rows rows
    cdef Int size

    cdef int grow(self, Int size) except -1
    cdef void clear(self) noexcept
    cdef int trim(self) except -1


@cython.final
cdef class Sorter:
    cdef Longs pairs
    cdef Int capacity, size

    cdef int start(self, Int count) except -1
    cdef void add(self, Long key, Int item) noexcept
    cdef void sort_into(self, Ints items, Int offset) noexcept
    cdef void merge(self, Int left, Int middle, Int stop, Int target) noexcept
