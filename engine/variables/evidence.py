"""What the running goal can see, and what it has seen.

Every read of a variable goes through here. A binding is visible only if it lies before the
`horizon`, which a replay or a lazy reason moves back to where the trail ended at the time. That is
all it takes to show past values, since a backjump leaves the start of the trail as it was.

What a goal has seen is a chain of literals, linked from the latest back. Chains share their tails,
so a reason or a child takes a whole chain in constant time. A chain is twice the index of its first
link, plus 1 if any of its literals is above level 0. The empty chain is 0. In place of a literal, a
link may hold the complement of a second chain.
"""

from __future__ import annotations

from typing import Any

import cython

from engine.kernel.access import Access
from engine.kernel.containers import Stack
from engine.kernel.history import History
from engine.kernel.trail import Trail

if not cython.compiled:
    from engine.kernel.memory import Flag, Int, Long

NOW = 0x7FFFFFFF


class Evidence:
    def __init__(self, trail: Trail, history: History, access: Access) -> None:
        self.access = access
        self.trail = trail
        self.history = history
        self.links = Stack()  # a literal and the rest of its chain
        self.visited, self.pending, self.passed = Stack(), Stack(), Stack()  # for `gather`
        self.era: Long = 0  # how often the links have been cleared
        self.originals: dict[Any, Any] = {}  # of the cells that goals have changed at level 0
        self.borrowed: dict[Any, Any] = {}  # by goal: cells that it did not make, and their values
        self.replayed: Long = 0  # steps
        self.task: Any = None  # the goal that is running
        self.owed: Any = None  # the latest conclusion that it has made but not yielded,
        self.unyielded: list[Any] = []  # and any earlier ones
        self.made: list[Any] = []  # the goals that it has made in this round
        self.overheard: list[int] = []  # true literals that other threads have read meanwhile
        self.pruning: Any = None  # the one object that `set_min` and the like fill in
        self.clear()

    def clear(self) -> None:
        self.sandbox: Any = None  # answers every read in place of the trail, for the checker
        self.scanned: Int = 0  # variables have been told of the bindings before this
        self.era += 1
        self.visited.size = self.links.size = 0
        self.links.pad(2)
        self.leave()

    def leave(self) -> None:
        """No goal is running now."""
        self.task = self.owed = None
        self.horizon: Int = NOW
        self.moment: Int = NOW  # the horizon of cells, as a size of the history's notes
        self.recording: Flag = False
        self.rewinding: Flag = False
        self.calling: Flag = False
        self.steady: Flag = False  # it waits on a watch and states its reasons, so it sees nothing
        self.plain: Flag = False  # and what it reads is simply the present
        self.has_read: Flag = False  # a Boolean or finite-domain variable, bound or not
        self.saw_unbound: Flag = False  # which no reason can say
        self.seen: Int = 0
        self.digest: Long = 0  # of the present step, to tell whether its replay is faithful
        if self.unyielded:
            self.unyielded.clear()
        if self.made:
            self.made.clear()

    def holds(self, literal: Int) -> Flag:
        return self.trail.values[literal] > 0 and self.trail.positions[literal >> 1] < self.horizon

    def is_sandboxed(self) -> Flag:
        return self.sandbox is not None and self.access.is_inside()

    def see_overheard(self) -> None:
        """Another thread may be reading on the goal's behalf, so the reason has what it read."""
        while self.overheard:
            literal: Int = self.overheard.pop()
            if self.holds(literal):
                self.seen = self.link(literal, self.seen)

    def see(self, literal: Int) -> None:
        """Whoever is reading has learnt that a literal holds."""
        if self.steady:
            pass
        elif self.access.is_inside():
            self.digest = (self.digest * 1000003 + literal) & 0x7FFFFFFF
            if self.recording and self.links.items[self.seen & ~1] != literal:
                self.seen = self.link(literal, self.seen)
        elif self.recording and self.access.is_elsewhere():
            self.overheard.append(literal)

    def link(self, literal: Int, chain: Int) -> Int:
        index: Int = self.links.size
        if index + 2 > self.links.capacity:
            self.links.reserve(2)
        self.links.items[index] = literal
        self.links.items[index + 1] = chain
        self.links.size = index + 2
        return index | chain & 1 | (self.trail.levels[literal >> 1] > 0)

    def join(self, one: Int, other: Int) -> Int:
        """A chain with the literals of two."""
        if one == 0 or other == 0 or one == other:
            return one | other
        index: Int = self.links.size
        self.links.push(~one)
        self.links.push(other)
        return index | (one | other) & 1

    def negate_into(self, chain: Int, clause: Stack) -> None:
        """Push the negations of a chain's literals, leaving out its tail of facts."""
        while chain & 1 and self.links.items[chain - 1] >= 0:
            clause.push(self.links.items[chain - 1] ^ 1)
            chain = self.links.items[chain]
        if chain & 1:
            self.gather(chain, clause, 1)

    def gather(self, chain: Int, found: Stack, negated: Int) -> None:
        """Push a chain's literals, newest first, or else the negations of all but its facts.

        Joined chains share links, so each is marked as it is passed.
        """
        self.visited.pad(self.links.size >> 1)
        pending: Stack = self.pending
        passed: Stack = self.passed
        pending.size = passed.size = 0
        pending.push(chain)
        while pending.size:
            chain = pending.pop()
            while chain and chain & 1 >= negated and not self.visited.items[chain >> 1]:
                passed.push(chain >> 1)
                self.visited.items[chain >> 1] = 1
                item: Int = self.links.items[chain & ~1]
                if item < 0:
                    pending.push(~item)
                else:
                    found.push(item ^ negated)
                chain = self.links.items[chain | 1]
        for i in range(passed.size):
            self.visited.items[passed.items[i]] = 0

    def literals(self, chain: Int) -> list[int]:
        """A chain's distinct literals, oldest first."""
        found = Stack()
        self.gather(chain, found, 0)
        return list(dict.fromkeys(reversed(found.as_list())))
