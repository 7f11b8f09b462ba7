from engine.kernel.containers cimport Stack
from engine.kernel.core cimport Kernel
from engine.kernel.hooks cimport Extension
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.propagators.agenda cimport Agenda
from engine.propagators.conclusions cimport Call, Conclusion, Imply, Lemma, Spawn
from engine.propagators.conditions cimport Condition, Stream, Yield
from engine.propagators.evidence cimport Evidence
from engine.propagators.reasons cimport Reasons
from engine.propagators.replay cimport Outcome, channel_for, replay, step, step_digest
from engine.propagators.tasks cimport Channel, Frame, Task
from engine.propagators.variables cimport Literal, Registry, Variable

cdef Int POLL_STEPS, PATIENCE


cdef class Scheduler(Extension):
    cdef readonly Registry registry
    cdef Kernel kernel
    cdef Evidence evidence
    cdef readonly Agenda agenda
    cdef readonly Reasons reasons
    cdef public list goals, integers
    cdef public dict lemmas
    cdef public object checker
    cdef readonly Long wakeups, replayed
    cdef Long steps, next_poll, last_digest
    cdef list kept
    cdef Stack kept_levels
    cdef Task paused

    cdef int start(self, object goal, Int inherited, Task parent) except -1
    cdef Flag is_complete(self) except -1
    cdef Int wake(self, Task task) except -1
    cdef Int run(self, Task task) except -1
    cdef Flag begin_wait(self, Task task, Frame frame, object wait) except -1
    cdef object end_wait(self, Task task)
    cdef Int conclude(self, Task task, Yield conclusion) except -1
    cdef Int add_lemma(self, Lemma lemma) except -1
    cdef Outcome perform(self, Call request)
    cdef int note_yielded(self, Yield conclusion) except -1
    cdef int check_yielded(self, Task task) except -1
