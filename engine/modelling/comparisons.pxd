from engine.kernel.memory cimport *
from engine.variables.literals cimport Literal
from engine.variables.views cimport View
