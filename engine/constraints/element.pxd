from engine.kernel.memory cimport *
from engine.variables.integers cimport IntVar
from engine.variables.signed cimport at_least, least, witness
