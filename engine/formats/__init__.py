"""Readers and writers of files."""

from engine.formats.dimacs import read_dimacs, write_dimacs
from engine.formats.graph import Graph, read_graph
from engine.formats.text import FormatError, FormatWarning

__all__ = ["FormatError", "FormatWarning", "Graph", "read_dimacs", "read_graph", "write_dimacs"]
