cimport cython
from engine.kernel.clauses cimport ClauseStore
from engine.kernel.containers cimport Stack
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.search.simplify.editor cimport Editor

cdef Int MAX_CHOICES


@cython.final
cdef class Gates:
    cdef Editor editor
    cdef ClauseStore store
    cdef Stack counts

    cdef Flag find(self, Int variable) noexcept
    cdef void take(self, Int literal, Int index) noexcept
    cdef Int partner(self, Int clause, Int literal) noexcept
    cdef Flag find_and(self, Int output) noexcept
    cdef Flag find_choice(self, Int output) noexcept
    cdef Int third(self, Int clause, Int first, Int second) noexcept
    cdef Int ternary(self, Int first, Int second, Int third) noexcept
