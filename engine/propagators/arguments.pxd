from engine.propagators.cpython cimport read_as_fast_as
from engine.propagators.variables cimport Literal
