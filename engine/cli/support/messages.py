"""Errors and warnings, each as one line on standard error."""

import sys

from engine.formats.text import printable


def say(kind: str, message: object) -> None:
    if sys.stderr is not None:  # or else `print` would mix it into the answer
        print(f"engine: {kind}: {printable(str(message))}", file=sys.stderr)
