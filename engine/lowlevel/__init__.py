"""What the library's constraints are built from. A user's constraint can use all of it."""

from engine.lowlevel.constraint import Constraint, Operand

__all__ = ["Constraint", "Operand"]
