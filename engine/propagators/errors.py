"""Mistakes in a propagator, and where in the user's code they lie."""

import dis
import gc
from functools import lru_cache
from itertools import count, cycle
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


def position_of(generator: Any) -> object:
    """Tells a generator's present `yield` from every other. Each round of a `for` is new."""
    generator = innermost(generator)
    instruction = generator.gi_frame.f_lasti
    if is_in_for(generator.gi_code, instruction):
        iterators = [held for held in gc.get_referents(generator) if hasattr(held, "__next__")]
        if not isinstance(iterators[-1], count | cycle):  # the loop's own is on top of the stack
            return object()
    return generator, instruction


@lru_cache(1024)
def is_in_for(code: CodeType, instruction: int) -> bool:
    """Whether the innermost loop round an instruction is a `for`."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    heads = [
        step.argval
        for step in steps
        if "JUMP_BACKWARD" in step.opname and step.argval <= instruction < step.offset
    ]
    return bool(heads) and next(s for s in steps if s.offset >= max(heads)).opname == "FOR_ITER"


def suspended_at(generator: Any) -> tuple[str, int]:
    """The innermost `yield` of a generator, or its `def` if it has ended or is compiled."""
    generator = innermost(generator)
    code, frame = generator.gi_code, generator.gi_frame
    return code.co_filename, (frame and frame.f_lineno) or code.co_firstlineno
