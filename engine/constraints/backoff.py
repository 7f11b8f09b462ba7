"""Backing off: a redundant rule that keeps finding nothing is tried less and less often.

Another goal or some clauses enforce the constraint, so leaving a round out only costs strength.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from engine.lowlevel import Flag, Int

PATIENCE = 8  # rounds in vain for each further wake-up that is left out
LONGEST_PAUSE = 64  # wake-ups


class Backoff:
    """It counts wake-ups and never seconds, so a search can be repeated."""

    def __init__(self, least: Int) -> None:
        self.least = least  # the shortest pause, for a rule whose rounds are long
        self.patience: Int = PATIENCE
        self.most: Int = PATIENCE * LONGEST_PAUSE
        self.in_vain: Int = 0
        self.pause: Int = 0

    def is_due(self) -> Flag:
        """Whether to run at this wake-up. The round counts as in vain until `reward`."""
        if self.pause:
            self.pause -= 1
            return False
        self.in_vain = min(self.in_vain + 1, self.most)
        self.pause = self.least + self.in_vain // self.patience
        return True

    def reward(self) -> None:
        """The rule has found something."""
        self.in_vain >>= 1
        self.pause = self.least
