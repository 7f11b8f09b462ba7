from engine.kernel.containers cimport Stack
from engine.kernel.core cimport Kernel
from engine.kernel.hooks cimport Extension
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.propagators.agenda cimport Agenda
from engine.propagators.conclusions cimport Imply
from engine.propagators.evidence cimport Evidence
from engine.propagators.reasons cimport Reasons
from engine.propagators.runner cimport Runner
from engine.propagators.tasks cimport Node, Task
from engine.propagators.variables cimport Registry, Variable


cdef class Scheduler(Extension):
    cdef readonly Registry registry
    cdef Kernel kernel
    cdef Evidence evidence
    cdef readonly Agenda agenda
    cdef readonly Reasons reasons
    cdef Runner runner
    cdef public list goals, integers
    cdef readonly dict lemmas
    cdef readonly object checker
    cdef readonly Long wakeups
    cdef list kept
    cdef Stack kept_levels

    cdef Flag is_complete(self) except -1
    cdef Flag may_table(self, Task task) except -1
    cdef Int wake(self, Task task) except -1
