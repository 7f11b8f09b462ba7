cimport cython
from engine.kernel.memory cimport *
from engine.propagators.conclusions cimport Imply
from engine.propagators.conditions cimport Bound, Condition
from engine.propagators.evidence cimport Evidence
from engine.propagators.tasks cimport Channel, Node, Task
from engine.propagators.variables cimport Variable

cdef Long ALLOWANCE


@cython.final
cdef class Table:
    cdef Evidence evidence
    cdef Long warm_up, room
    cdef Node origin
    cdef object key, wait
    cdef Int start
    cdef list noted

    cdef Node look_up(self, Task task, Flag allowed)
    cdef void note(self, object request)
    cdef void finish(self, Task task)
