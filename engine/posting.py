"""How `Engine.post` takes constraints that are not goals, such as formulas.

The libraries lie above the engine, so they register here what to do with each class.
"""

from functools import singledispatch
from typing import Any


@singledispatch
def expand(constraint: Any, solver: Any) -> None:
    """Post a constraint as clauses and goals."""
    hint = "give a goal, made by calling a @propagator, or a formula"
    if hasattr(constraint, "gi_code"):
        hint = "write @propagator above its generator function"
    elif callable(constraint):
        hint = "call the propagator with its arguments to make a goal"
    elif isinstance(constraint, list | tuple):
        hint = "use add_clause for a clause, and post goals one at a time"
    raise TypeError(f"cannot post {constraint!r:.80}: {hint}")


def name_in_force(solver: Any) -> str | None:
    """The name of the constraint that is being expanded, under which all that it adds is filed."""
    return solver._name  # type: ignore[no-any-return]
