cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.memory cimport *
from engine.goals.conclusions cimport Imply
from engine.goals.conditions cimport Bound, Condition
from engine.variables.evidence cimport Evidence
from engine.goals.runtime.tasks cimport Cursor, Node, Task
from engine.variables.literals cimport Variable

cdef Long ALLOWANCE


@cython.final
cdef class Table:
    cdef Evidence evidence
    cdef Long warm_up, room
    cdef Node origin
    cdef object key, wait
    cdef Int start
    cdef Stack noted
    cdef list models

    cdef Node look_up(self, Task task, Flag allowed)
    cdef void note(self, Task task, object request)
    cdef void finish(self, Task task)
