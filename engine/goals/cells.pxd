from engine.kernel.history cimport Reversible
from engine.kernel.memory cimport *
from engine.variables.evidence cimport Evidence


cdef class Cell(Reversible):
    cdef public object _content
    cdef list past
    cdef Int behind
    cdef Long era
    cdef object writer
    cdef Evidence evidence, undoer

    cpdef void _write(self, Evidence evidence, object value)
    cdef int revert(self, Int note) except -1

cdef int refuse_foreign(Evidence owner) except -1
cdef int refuse_rewinding(Evidence evidence) except -1
