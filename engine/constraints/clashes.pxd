from engine.kernel.memory cimport *
from engine.propagators.integers cimport IntVar
from engine.propagators.signed cimport least
