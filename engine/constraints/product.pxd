cimport cython
from engine.lowlevel cimport *

cdef Long BEYOND
cdef Int RULES


@cython.final
cdef class Rules(Explainer):
    cdef tuple inputs, outputs
    cdef Longs box

    cdef int read(self, Int rule) except -1
    cdef Long least(self, Int rule) noexcept

cdef Long least_product(Long x_low, Long x_high, Long y_low, Long y_high) noexcept
cdef Long least_factor(Long z_low, Long z_high, Long y_low, Long y_high) noexcept
cdef Long least_quotient(Long z_low, Long z_high, Long y_low, Long y_high) noexcept
