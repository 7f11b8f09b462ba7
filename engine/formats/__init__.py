"""Readers and writers of files."""

from engine.formats.dimacs import read_dimacs, write_dimacs
from engine.formats.text import FormatError, FormatWarning

__all__ = ["FormatError", "FormatWarning", "read_dimacs", "write_dimacs"]
