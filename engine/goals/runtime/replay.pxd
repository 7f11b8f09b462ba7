from engine.kernel.memory cimport *
from engine.goals.runtime.agenda cimport Agenda
from engine.goals.conditions cimport Stream, Yield
from engine.variables.cpython cimport resume
from engine.variables.evidence cimport Evidence
from engine.goals.runtime.tasks cimport Cursor, Frame, Task


cdef class Outcome:
    cdef readonly object value, error

cdef object step(Frame frame, object given)
cdef Int step_digest(Evidence evidence, Yield yielded) noexcept
cdef object replay(Agenda agenda, Task task, Frame frame, Int start, Int end)
cdef int check_fresh(Task task, Stream stream) except -1
cdef Cursor cursor_for(Agenda agenda, Task task, Frame frame, Stream stream, Flag live)
