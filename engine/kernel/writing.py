"""Write errors that name their file. The system names it only when it cannot be opened."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any


@contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """An `OSError` from this block that names no file is about this one."""
    try:
        yield
    except OSError as error:
        blame(error, path)
        raise


def blame(error: OSError, path: str | os.PathLike[str]) -> None:
    if error.filename is None and error.errno is not None:
        error.filename = os.fspath(path)


class NamedWriter:
    """Stands in for a text file whose writes are spread among other work."""

    def __init__(self, file: IO[str], name: str) -> None:
        self._file, self._name = file, name

    def write(self, text: str) -> int:
        try:
            return self._file.write(text)
        except OSError as error:
            blame(error, self._name)
            raise

    def flush(self) -> None:
        with naming(self._name):
            self._file.flush()

    def close(self) -> None:
        with naming(self._name):
            self._file.close()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)
