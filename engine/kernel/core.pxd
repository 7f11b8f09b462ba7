cimport cython
from engine.kernel.access cimport Access
from engine.kernel.clauses cimport ClauseStore
from engine.kernel.containers cimport Sorter, Stack
from engine.kernel.eliminated cimport Eliminated
from engine.kernel.history cimport History
from engine.kernel.hooks cimport Extension, Heuristic
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.kernel.numbering cimport Numbering
from engine.kernel.proof cimport Proof
from engine.kernel.trail cimport Trail
from engine.kernel.watchers cimport Watchers

cdef Long POLL_TICKS


@cython.final
cdef class Kernel:
    cdef readonly Trail trail
    cdef readonly ClauseStore store
    cdef readonly Watchers watchers
    cdef readonly History history
    cdef readonly Numbering numbering
    cdef readonly Eliminated eliminated
    cdef readonly Access access
    cdef readonly object limits
    cdef public Proof proof
    cdef public Extension extension
    cdef public Heuristic heuristic
    cdef public object observer, interruption
    cdef readonly Int conflict
    cdef Int logged_facts, steps_to_poll
    cdef readonly Flag refuted
    cdef public Flag learnt_from, simplified, halted, searching
    cdef Stack late, late_facts, pinned, scratch
    cdef Sorter sorter
    cdef public Long next_poll, conflict_limit
    cdef public Long decisions, conflicts, restarts, backjumps, skipped
    cdef readonly Long undos

    cdef int reserve(self, Int more) except -1
    cpdef Int new_variable(self, Int number) except -1
    cpdef Int propagate(self) except -2
    cpdef Int propagate_clauses(self) except -2
    cdef Int conclude(self, Int outcome) except -2
    cpdef int decide(self, Int literal) except -1
    cpdef void backjump(self, Int level)
    cdef int catch_up(self) except -1
    cdef void assert_first(self, Int clause) noexcept
    cpdef Int add(self, Stack literals, Int info) except -1
    cdef int attach(self, Int clause) except -1
    cpdef void add_fact(self, Int literal)
    cdef int bind_fact(self, Int literal) except -1
    cpdef int refute(self) except -1
    cdef int log(self, Stack literals) except -1
    cdef void delete(self, Int clause)
    cpdef Int reason(self, Int literal) except? -2
    cdef Int trusted(self, Stack literals) except -1
    cdef int collect(self) except -1
    cdef int compact(self) except -1
    cpdef int tidy(self) except -1
    cdef int clear(self) except -1
    cpdef Flag stopping(self) except -1
    cpdef Flag count_conflict(self) noexcept
    cpdef void count_backjump(self, Int level) noexcept
    cpdef Flag poll(self) except -1
    cpdef int count_steps(self, Int steps) except -1
    cpdef bytes snapshot(self)
