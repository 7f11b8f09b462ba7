"""FlatZinc as a file: its parser, its model and its answers. `engine.flatzinc` solves one."""

from typing import Any

__all__ = ["predicate", "solve_flatzinc"]  # noqa: F822


def __getattr__(name: str) -> Any:
    """These names were released here. The solver imports the parser, so they come on demand."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    import engine.flatzinc

    return getattr(engine.flatzinc, name)
