"""When each technique runs, and with how much effort.

Nothing is simplified until the search has cost about as much as a pass over the formula would, so
an easy problem pays nothing. From then on each technique gets a share of the search's ticks.
"""

from __future__ import annotations

from engine.kernel.core import Kernel
from engine.search.heuristics.tuning import Tuning
from engine.search.simplify.editor import Editor
from engine.search.simplify.eliminate import Eliminator
from engine.search.simplify.equivalences import Equivalences
from engine.search.simplify.subsume import Subsumer
from engine.search.simplify.vivify import Vivifier


class Simplifier:
    def __init__(self, kernel: Kernel, tuning: Tuning) -> None:
        self.kernel, self.tuning = kernel, tuning
        self.editor = Editor(kernel)
        self.subsumer = Subsumer(self.editor, tuning.max_clause_size, tuning.useful_glue)
        self.eliminator = Eliminator(self.editor, tuning.max_clause_size, tuning.max_occurrences)
        self.vivifier = Vivifier(kernel)
        self.rounds = 0
        self.ticks = kernel.watchers.ticks  # at the end of the last round
        self.rewritten = self.ticks  # at the end of the last rewriting
        self.next_rewrite = 0  # a number of rounds

    def searched(self, since: int) -> int:
        return self.kernel.watchers.ticks - since

    def is_worthwhile(self) -> bool:
        return self.searched(self.ticks) >= self.tuning.pass_cost * self.kernel.store.arena.size

    def run(self) -> int:
        """One round, at level 0 and the clauses' fixpoint. Returns the conflicts until the next."""
        kernel, tuning = self.kernel, self.tuning
        kernel.simplified = True
        observer, kernel.watchers.observer = kernel.watchers.observer, None
        effort = self.searched(self.ticks)
        self.rounds += 1
        if self.rounds >= self.next_rewrite and not kernel.refuted:
            self.rewrite()
        if tuning.vivify_effort:
            self.vivifier.run(int(effort * tuning.vivify_effort / 2), tuning.core_glue)
            self.vivifier.run(int(effort * tuning.vivify_effort / 2), tuning.useful_glue)
        kernel.watchers.observer = observer
        self.ticks = kernel.watchers.ticks
        return int(tuning.simplify_interval * self.rounds**tuning.simplify_growth)

    def rewrite(self) -> None:
        """The techniques that need the clauses detached."""
        kernel, tuning, editor = self.kernel, self.tuning, self.editor
        effort = int(self.searched(self.rewritten) * tuning.rewrite_effort)
        effort += tuning.rewrite_minimum * kernel.store.arena.size
        equivalences = Equivalences(editor)
        found = tuning.equivalences and equivalences.find()
        editor.begin()
        if found:
            equivalences.substitute()
        editor.clean()
        eliminated = 0
        for _ in range(tuning.rewrite_passes):
            if tuning.subsume:
                self.subsumer.run(effort)
            removed = self.eliminator.run(effort) if tuning.eliminate else 0
            eliminated += removed
            editor.clean()
            if removed == 0 or kernel.halted or kernel.conflict:
                break
        editor.finish()
        growth = self.eliminator.growth
        if growth < tuning.max_growth:
            self.eliminator.allow(min(2 * growth + 2, tuning.max_growth))
        self.rewritten = kernel.watchers.ticks
        self.next_rewrite = self.rounds + (2 if eliminated or found else 4)
