cimport cython
from engine.kernel.containers cimport Stack
from engine.kernel.core cimport Kernel
from engine.kernel.layout cimport *
from engine.kernel.memory cimport *


@cython.final
cdef class Editor:
    cdef Kernel kernel
    cdef Stack literals, touched, signs
    cdef Int cleaned
    cdef readonly Long ticks
    cdef Long next_poll

    cdef Flag stopping(self, Long limit) except -1
    cpdef void clean(self)
    cdef void strengthen(self, Int clause, Int dropped)
    cdef void overwrite(self, Int clause)
    cdef int delete(self, Int clause) except -1
    cdef void mark(self, Int clause, Int sign) noexcept
    cdef Flag may_remove(self, Int variable) noexcept
