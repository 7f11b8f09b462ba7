cimport cython
from engine.kernel.memory cimport *


@cython.final
cdef class Access:
    cdef readonly Thread thread
    cdef Int callbacks

    cpdef Flag is_inside(self) noexcept
    cpdef Flag is_elsewhere(self) noexcept
    cpdef object change(self, object action, tuple arguments)
    cpdef object call_back(self, object function, tuple arguments)
