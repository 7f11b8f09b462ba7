"""Mistakes in a propagator, and where in the user's code they lie."""

from types import CodeType
from typing import Any

from engine.kernel.errors import EngineError


class PropagatorError(EngineError):
    """A propagator broke the contract. The message has its name, file and line."""


def mistake(name: str, place: tuple[str, int], problem: str) -> PropagatorError:
    return PropagatorError(f"{place[0]}:{place[1]}: propagator {name}: {problem}")


def line_at(code: CodeType, instruction: int) -> int:
    for start, end, line in code.co_lines():
        if start <= instruction < end and line is not None:
            return line
    return code.co_firstlineno


def suspended_at(generator: Any) -> tuple[str, int]:
    """The innermost `yield` of a generator, or its `def` if it has ended or is compiled."""
    while getattr(generator.gi_yieldfrom, "gi_frame", None) is not None:
        generator = generator.gi_yieldfrom
    code, frame = generator.gi_code, generator.gi_frame
    return code.co_filename, (frame and frame.f_lineno) or code.co_firstlineno
