cimport cython
from engine.kernel.clauses cimport ClauseStore
from engine.kernel.containers cimport Stack
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.kernel.trail cimport Trail

cdef object STAYS, MOVED, CONFLICT
cdef Int CACHED_FRAMES

cdef inline Int other_watch(Ints arena, Int clause, Int watched) noexcept
cdef inline Flag move_watch(Ints arena, Bytes values, Rows watches, Int clause, Int other) except -1


@cython.final
cdef class Watchers:
    cdef ClauseStore store
    cdef Trail trail
    cdef public Flag framed
    cdef readonly list frames
    cdef list spare
    cdef Stack places
    cdef public object observer
    cdef readonly Long propagations, ticks

    cdef Int propagate(self) except -2
    cdef inline Int wake(self, Int falsified) except -2
    cdef inline object resume(self, Int clause)
    cdef inline void fetch_frames(self, Int position, Flag with_locals) noexcept
    cdef int start_frames(self) except -1
    cdef int follow_clauses(self) except -1
    cdef int clear(self) except -1
