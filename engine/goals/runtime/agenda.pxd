cimport cython
from engine.goals.watches cimport Watch
from engine.variables.store cimport Store
from engine.variables.views cimport View
from engine.kernel.containers cimport Sorter, Stack, Table
from engine.kernel.memory cimport *
from engine.kernel.trail cimport Trail
from engine.goals.conditions cimport Condition, Stream
from engine.variables.evidence cimport Evidence
from engine.goals.runtime.tasks cimport Cursor, Task
from engine.variables.literals cimport Literal, Registry, Variable

cdef Int MARK


@cython.final
cdef class Queue:
    cdef Stack entries
    cdef Int head

    cdef Int take(self) except -2


@cython.final
cdef class Agenda:
    cdef Registry registry
    cdef Evidence evidence
    cdef Trail trail
    cdef Store store
    cdef readonly list tasks
    cdef list cursors
    cdef Table waiters
    cdef Stack subscribed, marks, woken, keys, sleepers, suggestions
    cdef Int tickets, completed, completed_size
    cdef Long candidates
    cdef Queue prompt, patient
    cdef Sorter sorter

    cdef int start(self, object goal, Int inherited, Task parent) except -1
    cdef int mark_level(self) except -1
    cdef int backjumped(self) except -1
    cdef int drop_wakeups(self, Queue queue) except -1
    cdef int enqueue(self, Task task) except -1
    cdef Task next_task(self)
    cdef int begin_wait(self, Task task, object wait) except -1
    cdef int subscribe(self, Int key, Int waiter, Int tag) except -1
    cdef int suspend(self, Task task, Condition condition) except -1
    cdef int show_missed(self, Condition condition) except -1
    cdef Flag is_over(self, Task task) except -1
    cdef Cursor open(self, Task task, Stream stream)
    cdef int open_watch(self, Task task, Watch watch) except -1
    cdef int put_to_sleep(self, Task task) except -1
    cdef int suggest(self, Int literal) except -1
    cdef Int suggestion(self) noexcept
    cdef int watch_sides(self, Variable variable, Flag lower, Flag upper, Int waiter, Int member) except -1
    cdef int scan(self) except -1
    cdef Flag has_candidate(self) noexcept
    cdef Flag announce_complete(self) except -1
    cdef void fire(self, Int key)
    cdef int queue_woken(self) except -1
