from engine.variables.literals cimport Literal

cdef object LIST_ITEM, DICT_ITEM, DICT_HAS


cdef class QuickList(list):
    pass


cdef class QuickDict(dict):
    pass
