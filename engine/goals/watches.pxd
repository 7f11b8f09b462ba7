cimport cython
from engine.goals.conditions cimport Yield
from engine.kernel.containers cimport LongStack, Stack
from engine.kernel.history cimport Reversible
from engine.kernel.memory cimport *
from engine.variables.evidence cimport Evidence
from engine.variables.views cimport View


@cython.final
cdef class Watch(Yield):
    cdef readonly tuple _members
    cdef readonly Int _rising
    cdef Stack _changed, _listed
    cdef readonly Flag _asleep
    cdef Flag _restless

    cpdef Int take(self) noexcept
    cpdef void sleep(self) noexcept
    cpdef int _note(self, Int member) except -1


@cython.final
cdef class TrailedInts(Reversible):
    cdef Evidence _evidence
    cdef LongStack _values, _past

    cpdef Long get(self, Int index) except? 77
    cpdef int set(self, Int index, Long value) except -1

cpdef Watch watch(object rising=*, object fixed=*)
