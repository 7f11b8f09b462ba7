from engine.lowlevel cimport *


cdef class Tasks:
    cdef tuple anchors, opposites, durations
    cdef Int size
    cdef Flag many
    cdef Long loose
    cdef Longs earliest, latest, length, lead

    cdef int load(self) except -1
    cdef void reflect(self, Tasks other) noexcept
    cdef Flag is_loose(self, Int task) noexcept
    cdef object delay(self, Int task, Long time, Premises because)
    cdef int starts_from(self, Premises because, Int task, Long time) except -1
    cdef int starts_by(self, Premises because, Int task, Long time) except -1

cdef Long amount(View view) except -1
