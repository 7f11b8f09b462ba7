"""Cube and conquer, on several cores or several machines."""

from engine.parallel.answers import Answer
from engine.parallel.searches import solutions, solve

__all__ = ["Answer", "solutions", "solve"]
