"""Mistakes in a propagator, and where in the user's code they lie."""

from types import CodeType
from typing import Any

from engine.kernel.errors import EngineError


class PropagatorError(EngineError):
    """A propagator broke the contract. The message has its name, file and line."""


class WrongReason(PropagatorError):
    """With `check=True`, a conclusion does not follow from its stated reason."""


def mistake(name: str, place: tuple[str, int], problem: str) -> PropagatorError:
    return PropagatorError(f"{place[0]}:{place[1]}: propagator {name}: {problem}")


def line_at(code: CodeType, instruction: int) -> int:
    for start, end, line in code.co_lines():
        if start <= instruction < end and line is not None:
            return line
    return code.co_firstlineno


def innermost(generator: Any) -> Any:
    while getattr(generator.gi_yieldfrom, "gi_frame", None) is not None:
        generator = generator.gi_yieldfrom
    return generator


def position_of(generator: Any) -> tuple[Any, int]:
    """Tells the `yield` at which a generator stands from every other."""
    generator = innermost(generator)
    return generator, generator.gi_frame.f_lasti


def suspended_at(generator: Any) -> tuple[str, int]:
    """The innermost `yield` of a generator, or its `def` if it has ended or is compiled."""
    generator = innermost(generator)
    code, frame = generator.gi_code, generator.gi_frame
    return code.co_filename, (frame and frame.f_lineno) or code.co_firstlineno
