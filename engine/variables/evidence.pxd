cimport cython
from engine.kernel.access cimport Access
from engine.kernel.containers cimport Stack
from engine.kernel.history cimport History
from engine.kernel.memory cimport *
from engine.kernel.trail cimport Trail

cdef Int NOW


@cython.final
cdef class Evidence:
    cdef Trail trail
    cdef readonly Access access
    cdef History history
    cdef Stack links, visited, pending, passed
    cdef dict originals, borrowed
    cdef public object task, sandbox
    cdef Int horizon, moment, seen, scanned
    cdef public Flag recording, rewinding, calling
    cdef Flag has_read, saw_unbound, steady, plain
    cdef Long digest, replayed, era
    cdef object owed, pruning
    cdef list unyielded, overheard, made

    cdef int clear(self) except -1
    cpdef int leave(self) except -1
    cdef Flag holds(self, Int literal) noexcept
    cdef Flag is_sandboxed(self) noexcept
    cdef int see_overheard(self) except -1
    cdef int see(self, Int literal) except -1
    cdef Int link(self, Int literal, Int chain) except -1
    cpdef list literals(self, Int chain)
    cdef Int join(self, Int one, Int other) except -1
    cdef int gather(self, Int chain, Stack found, Int negated) except -1
    cdef int negate_into(self, Int chain, Stack clause) except -1
