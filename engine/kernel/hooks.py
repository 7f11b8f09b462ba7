"""What the layers above plug into the kernel. Each class here does nothing by itself."""

from __future__ import annotations

import cython

from engine.kernel.containers import Stack

if not cython.compiled:
    from engine.kernel.layout import FIXPOINT
    from engine.kernel.memory import Int


class Extension:
    """Propagation that is not by clauses."""

    def propagate(self) -> Int:
        """Called at the clauses' fixpoint. Run until something is bound, or nothing is left to do.

        Returns a false clause, FIXPOINT or HALTED.
        """
        return FIXPOINT

    def explain(self, literal: Int, clause: Stack) -> None:
        """Push the negation of each premise behind a literal that this extension bound."""

    def scan(self) -> None:
        """Take note of new bindings, and run nothing."""

    def backjumped(self) -> None:
        """The trail and the history have just been undone."""

    def suggestion(self) -> Int:
        """An unbound literal that it would like to be decided next, or 0."""
        return 0

    def branch(self) -> Int:
        """With every literal bound, a new one to decide on, or 0 if this is a solution."""
        return 0

    def reset(self) -> None:
        """The trail has been emptied: start again."""


class Heuristic:
    """Whatever picks the decisions."""

    def unbinding(self, start: Int) -> None:
        """The trail is about to be cut back to this size."""
