cimport cython
from engine.kernel.access cimport Access
from engine.kernel.core cimport Kernel
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *
from engine.variables.literals cimport Registry
from engine.search.results cimport Result


cdef class Run


@cython.final
cdef class Driver:
    cdef readonly object work
    cdef Kernel kernel
    cdef readonly Access access
    cdef Registry registry
    cdef object scheduler
    cdef public Flag damaged
    cdef public Run active

    cpdef int require_idle(self) except -1
    cpdef tuple counters(self)
    cpdef int raise_interruption(self) except -1


@cython.final
cdef class Run:
    cdef readonly Driver driver
    cdef object time_limit, conflict_limit, progress, deadline
    cdef public object search
    cdef public list assumptions
    cdef public tuple start, end
    cdef readonly Flag lost

    cpdef Result advance(self, Flag last)
    cdef list core(self)
    cdef int take_over(self) except -1


cpdef object checked_limit(str name, object limit, object kind)
