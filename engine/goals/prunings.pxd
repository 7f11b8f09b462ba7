cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.memory cimport *
from engine.variables.evidence cimport Evidence
from engine.variables.literals cimport Literal, Registry
from engine.variables.views cimport View, check_view


@cython.final
cdef class Premises:
    cdef Stack _codes
    cdef Registry _registry
    cdef object _unfounded

    cpdef Long at_least(self, View view, Long value) except? 77
    cpdef Long at_most(self, View view, Long value) except? 77
    cpdef int holds(self, Literal literal) except -1
    cdef int _add(self, Registry registry, Int code) except -1
    cdef void _clear(self) noexcept


cdef class Explainer:
    cdef public Flag cheap
    cdef object _task

    cpdef void explain(self, Premises because, Int tag, Long value)


@cython.final
cdef class Pruning:
    cdef Flag pending
    cdef Int literal, deferred, tag
    cdef Long value
    cdef object because

cpdef object set_min(View view, Long value, object because, Int tag=*, Flag exact=*)
cpdef object set_max(View view, Long value, object because, Int tag=*, Flag exact=*)
cpdef object remove(View view, Long value, object because, Int tag=*)
cdef object tighten(View view, Long value, object because, Int tag, Int sign, Flag exact)
cdef object pruning(View view, Int literal, object because, Int tag, Long value, Int deferred)
