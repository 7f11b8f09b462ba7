cimport cython
from engine.kernel.analysis cimport Analysis
from engine.kernel.core cimport Kernel
from engine.kernel.memory cimport *


@cython.final
cdef class Prober:
    cdef Kernel kernel
    cdef Analysis analysis
    cdef Int cursor

    cdef Flag is_root(self, Int literal) noexcept
    cdef Flag in_binary(self, Int literal) noexcept
    cdef int probe(self, Int literal) except -1
