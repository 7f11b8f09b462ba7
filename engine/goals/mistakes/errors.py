"""Mistakes in a propagator, and where in the user's code they lie."""

import warnings
from types import CodeType
from typing import Any

from engine.kernel.errors import EngineError

SHOWN: dict[str, dict[Any, Any]] = {}  # by file: where Python notes the warnings that it has shown


class PropagatorError(EngineError):
    """A propagator broke the contract. The message has its name, file and line."""


class WrongReason(PropagatorError):
    """With `check=True`, a conclusion does not follow from its stated reason."""


class PropagatorWarning(RuntimeWarning):
    """A propagator did something that is most often a mistake, and may give wrong answers."""


def caution(name: str, place: tuple[str, int], problem: str) -> None:
    message, shown = f"propagator {name}: {problem}", SHOWN.setdefault(place[0], {})
    warnings.warn_explicit(message, PropagatorWarning, *place, registry=shown)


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


def suspended_at(generator: Any) -> tuple[str, int]:
    """The innermost `yield` of a generator, or its `def` if it has ended or is compiled."""
    generator = innermost(generator)
    code, frame = generator.gi_code, generator.gi_frame
    return code.co_filename, (frame and frame.f_lineno) or code.co_firstlineno
