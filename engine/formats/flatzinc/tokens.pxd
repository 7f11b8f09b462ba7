from engine.kernel.memory cimport *

cdef Int NAME, INTEGER, FLOAT, STRING, MARK, END, POLL_EVERY

cdef Flag is_digit(Int code) noexcept
cdef Flag is_letter(Int code) noexcept


cdef class Tokens:
    cdef object chunks, poll
    cdef str text, token
    cdef Int kind, until_poll
    cdef Long position, line, line_reached

    cdef int advance(self) except -1
    cdef int scan(self) except -1
    cdef Flag skip_blanks(self) except -1
    cdef int take(self, Long end, Int kind) except -1
    cdef int take_rare(self) except -1
    cdef Flag accept(self, str token) except -1
