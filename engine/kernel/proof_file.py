"""The file that a DRAT proof is written to."""

from __future__ import annotations

import os
import weakref
from collections.abc import Callable
from contextlib import suppress
from typing import TextIO

from engine.kernel.access import Access
from engine.kernel.writing import naming


def open_proof(path: str | os.PathLike[str], owner: object) -> TextIO:
    """A file that is closed when its owner is collected."""
    file = open(path, "w", encoding="ascii")  # noqa: SIM115
    weakref.finalize(owner, close_proof, file)
    return file


def proof_writer(file: TextIO, access: Access) -> Callable[[str], None]:
    if not hasattr(file, "write"):
        raise TypeError(f"proof must be a path or a text file, not {file!r:.80}")

    def write(text: str) -> None:
        with naming(str(getattr(file, "name", "the proof"))):
            access.call_back(file.write, (text,))
            access.call_back(file.flush, ())

    write("")  # a file that is closed, or binary, is refused now
    return write


def close_proof(file: TextIO) -> None:
    with suppress(OSError):  # each write is flushed, so the error has been raised already
        file.close()
