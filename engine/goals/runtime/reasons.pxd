cimport cython
from engine.goals.prunings cimport Explainer, Premises, Pruning
from engine.kernel.containers cimport LongStack, Stack
from engine.kernel.core cimport Kernel
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.goals.runtime.agenda cimport Agenda
from engine.goals.conclusions cimport Imply
from engine.variables.evidence cimport Evidence
from engine.goals.runtime.replay cimport replay
from engine.goals.runtime.tasks cimport Frame, Stage, Task
from engine.variables.literals cimport Literal, Registry, Variable


@cython.final
cdef class Reasons:
    cdef Agenda agenda
    cdef Registry registry
    cdef Evidence evidence
    cdef Kernel kernel
    cdef list origins
    cdef Stack details
    cdef LongStack values
    cdef Premises premises_of_explainer
    cdef object checker
    cdef Imply last_fact
    cdef readonly Imply culprit

    cdef Int conclude(self, Task task, Imply conclusion) except -1
    cdef Int conclude_like(self, Task task, Imply model, Int literal) except -1
    cdef Imply copy_of(self, Imply model, Int literal)
    cdef int note_origin(self, Int variable, object origin, Int detail) except -1
    cdef Int prune(self, Task task, Pruning pruning) except -1
    cdef int explain(self, Int literal, Stack clause) except -1
    cdef Task explained_by(self, Int literal)
    cdef int ask(self, Explainer explainer, Int tag, Long value, Int horizon) except -1
    cdef Int link_premises(self, Task task, Premises because, Int chain) except -1
    cdef Imply spelt_out(self, Task task, Int literal, Int chain, object because)
    cdef Imply shared(self, Imply fact)
    cdef int make_fact(self, Int literal) except -1
    cdef Int conflict(self, Imply conclusion, Int literal) except -1
    cdef Int link_all(self, Task task, Imply conclusion, object premises, Int chain) except -1
    cdef Int call_reason(self, Imply conclusion, object because) except -1
    cdef Int chain_of(self, Imply conclusion) except -1
