# The constants of layout.py, which says what each means.

cdef enum:
    SIZE = 0
    INFO = 1
    RESUME = 2
    FRAME = 3
    HEADER = 4
    LEARNT = 1
    DEAD = 2
    USED = 4
    SPARED = 8
    VIVIFIED = 16
    CHECKED = 32
    EXPLANATION = 64
    GLUE_SHIFT = 8
    FLAGS = 255
    DECISION = 0
    FACT = -1
    EAGER = -2
    LAZY = -3
    FIXPOINT = 0
    HALTED = -1
    UNKNOWN = 0
    SAT = 10
    UNSAT = 20
    SIDE = 0
    LITERAL = 1
    PREVIOUS = 2
    STEPS = 3
    ENTRY = 4
    EQUALITY = -1
    MAX_VARIABLE = 100000000
