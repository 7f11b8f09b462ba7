"""When to restart, and when to change between the focused and the stable mode.

Focused mode restarts as soon as recent clauses are worse than usual (Biere and Fröhlich,
"Evaluating CDCL Restart Schemes"). Stable mode restarts rarely, by Luby's sequence. The two take
turns of growing length (Oh, "Between SAT and UNSAT"). Focused mode earns its equal share by
learning clauses of clearly lower glue. Where it does not, as on random and combinatorial problems,
stable mode gets most of the time.
"""

from __future__ import annotations

import cython

from engine.kernel.core import Kernel
from engine.search.heuristics.tuning import Tuning

if not cython.compiled:
    from engine.kernel.memory import Flag, Float, Int, Long


class Restarts:
    def __init__(self, kernel: Kernel, tuning: Tuning) -> None:
        self.kernel = kernel
        self.interval: Int = tuning.restart_interval
        self.goal_interval: Int = tuning.goal_restart_interval
        self.margin: Float = tuning.restart_margin
        self.fast_weight: Float = tuning.fast_glue
        self.slow_weight: Float = tuning.slow_glue
        self.luby_unit: Int = tuning.luby_unit
        self.clear_gain: Float = tuning.clear_gain
        self.stable_bias: Float = tuning.stable_bias
        self.fast: Float = 0.0
        self.slow: Float = 0.0
        self.samples: Long = 0
        self.stable_slow: Float = 0.0
        self.stable_samples: Long = 0
        self.last: Long = kernel.conflicts
        self.luby_run: Long = 1
        self.luby_term: Long = 1
        self.stable_only: Flag = tuning.stable_only
        self.turns: Long = 0
        self.first_turn_ends: Long = kernel.conflicts + tuning.first_mode
        self.turn_ticks: Long = kernel.watchers.ticks  # when the first began; later, its length
        self.turn_ends: Long = 0

    def note_glue(self, glue: Int, stable: Flag) -> None:
        """Each average is a plain mean until it has enough samples for its weight."""
        if stable:
            self.stable_samples += 1
            weight: Float = max(self.slow_weight, 1.0 / self.stable_samples)
            self.stable_slow += (glue - self.stable_slow) * weight
            return
        self.samples += 1
        self.fast += (glue - self.fast) * max(self.fast_weight, 1.0 / self.samples)
        self.slow += (glue - self.slow) * max(self.slow_weight, 1.0 / self.samples)

    def due(self, stable: Flag) -> Flag:
        waited: Long = self.kernel.conflicts - self.last
        if stable:
            return waited >= self.luby_term * self.luby_unit
        interval: Int = self.interval if self.kernel.extension is None else self.goal_interval
        return waited >= interval and self.fast > self.margin * self.slow

    def restarted(self, stable: Flag) -> None:
        self.last = self.kernel.conflicts
        if not stable:
            return
        if self.luby_run & -self.luby_run == self.luby_term:  # Knuth's reluctant doubling
            self.luby_run += 1
            self.luby_term = 1
        else:
            self.luby_term *= 2

    def switch_due(self) -> Flag:
        if self.stable_only:
            return False
        if self.turns == 0:
            return self.kernel.conflicts >= self.first_turn_ends
        return self.kernel.watchers.ticks >= self.turn_ends

    def switched(self, stable: Flag) -> None:
        now: Long = self.kernel.watchers.ticks
        if self.turns == 0:
            self.turn_ticks = now - self.turn_ticks + 1
        self.turns += 1
        rounds: Long = self.turns // 2 + 1
        length: Float = self.turn_ticks * rounds * rounds
        if self.stable_samples and self.slow > self.clear_gain * self.stable_slow:
            length = length * self.stable_bias if stable else length / self.stable_bias
        self.turn_ends = now + int(length)
        self.last = self.kernel.conflicts
        self.luby_run = self.luby_term = 1
