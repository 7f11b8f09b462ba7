cdef class Arithmetic:
    pass
