from engine.propagators.variables cimport Literal
