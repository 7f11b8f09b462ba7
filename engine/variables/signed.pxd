from engine.kernel.memory cimport *
from engine.variables.evidence cimport Evidence
from engine.variables.integers cimport IntVar
from engine.variables.literals cimport Literal

cpdef Long least(IntVar x, Int sign) except? 1234567891
cpdef Literal at_least(IntVar x, Int sign, Long value)
cpdef Long rounded(IntVar x, Int sign, Long value) except? 1234567891
cpdef Literal witness(IntVar x, Int sign, Long value)
cpdef Flag is_creeping(IntVar x, Int sign, Long value) except -1
