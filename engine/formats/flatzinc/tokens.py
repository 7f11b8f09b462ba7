"""FlatZinc text as tokens, one at a time.

The text comes in runs of whole lines. So no token spans two runs, and a loop over the characters of
a token always meets a newline before the end of the run.
"""

from __future__ import annotations

import re
from collections.abc import Callable

import cython

from engine.formats.text import Text

if not cython.compiled:
    from engine.kernel.memory import Flag, Int, Long

NAME, INTEGER, FLOAT, STRING, MARK, END = range(6)  # a mark is punctuation, or a stray character
POLL_EVERY = 10_000  # tokens
RARE = re.compile(  # the tokens that are too few to be worth a loop of their own
    r"""(?P<based> [-+]? (?: 0x[0-9A-Fa-f]+ | 0o[0-7]+ ))
      | (?P<float> [-+]? (?: infinity\b | [0-9]+ (?: (?:\.[0-9]+)? [eE][-+]?[0-9]+ | \.[0-9]+ )))
      | (?P<decimal> [-+]? [0-9]+)
      | (?P<string> " (?: [^"\\\n] | \\. )*+ ")
      | (?P<mark> .)""",
    re.VERBOSE,
)
RARE_KINDS = {"based": INTEGER, "float": FLOAT, "decimal": INTEGER, "string": STRING, "mark": MARK}


def is_digit(code: Int) -> Flag:
    return ord("0") <= code <= ord("9")


def is_letter(code: Int) -> Flag:
    return ord("A") <= code <= ord("Z") or ord("a") <= code <= ord("z") or code == ord("_")


class Tokens:
    """`token` is the present one, with its `kind` and `line`. At the end it is empty."""

    def __init__(self, text: Text, poll: Callable[[], None]) -> None:
        self.chunks, self.poll = text.chunks(poll), poll
        self.until_poll = POLL_EVERY
        self.text = ""
        self.position = 0  # in `text`, just past the token
        self.line = self.line_reached = 1
        self.advance()

    def advance(self) -> None:
        self.until_poll -= 1
        if not self.until_poll:
            self.until_poll = POLL_EVERY
            self.poll()
        if self.skip_blanks():
            self.line = self.line_reached
            self.scan()
        else:
            self.token, self.kind = "", END

    def scan(self) -> None:
        text = self.text
        start: Long = self.position
        end: Long = start + 1
        code: Int = ord(text[start])
        if is_letter(code):
            while is_letter(ord(text[end])) or is_digit(ord(text[end])):
                end += 1
            self.take(end, NAME)
            if self.token == "infinity":
                self.kind = FLOAT
        elif is_digit(code) or (code == ord("-") and is_digit(ord(text[end]))):
            while is_digit(ord(text[end])):
                end += 1
            if is_letter(ord(text[end])) or (text[end] == "." and text[end + 1] != "."):
                self.take_rare()
            else:
                self.take(end, INTEGER)
        elif text[start] in '"+-':
            self.take_rare()
        else:
            doubled: Flag = text[start] in ":." and text[end] == text[start]
            self.take(end + doubled, MARK)

    def skip_blanks(self) -> Flag:
        """Move past blanks and comments, and tell whether a token follows."""
        while True:
            text = self.text
            i: Long = self.position
            while i < len(text):
                if text[i] == "%":
                    i = text.find("\n", i)
                if text[i] == "\n":
                    self.line_reached += 1
                elif not text[i].isspace():
                    self.position = i
                    return True
                i += 1
            self.line_reached, self.text = next(self.chunks, (self.line, ""))
            self.position = 0
            if not self.text:
                return False

    def take(self, end: Long, kind: Int) -> None:
        start: Long = self.position
        self.token = self.text[start] if end == start + 1 else self.text[start:end]
        self.position, self.kind = end, kind

    def take_rare(self) -> None:
        match = RARE.match(self.text, self.position)
        assert match and match.lastgroup  # any character is at least a mark
        self.take(match.end(), RARE_KINDS[match.lastgroup])

    def accept(self, token: str) -> Flag:
        if self.token != token:
            return False
        self.advance()
        return True
