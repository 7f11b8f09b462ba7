"""Fixed watches: the one wait of a goal that keeps its frame and pays nothing for a backjump.

Each level is left at a fixpoint, where such a goal has taken all its changes. So a backjump has
nothing of it to restore. A member that is still listed as changed afterwards does no harm.
"""

from __future__ import annotations

from collections.abc import Iterable

import cython

from engine.goals.conditions import Yield, listed
from engine.goals.context import running
from engine.kernel.containers import LongStack, Stack
from engine.kernel.history import Reversible
from engine.variables.evidence import Evidence
from engine.variables.views import View

if not cython.compiled:
    from engine.kernel.memory import Flag, Int, Long


class Watch(Yield):
    """What `watch` gives. Each yield of it waits until one of its members has changed."""

    _members: tuple[View, ...]
    _rising: Int  # so many are watched for their lower bounds, and the rest for being fixed
    _changed: Stack  # members
    _listed: Stack  # by member: whether it is among those
    _asleep: Flag
    _restless: Flag  # a step of its goal's has been left out, so nothing is sure to be entailed

    def __init__(self) -> None:
        raise TypeError("a Watch is made by watch(...)")

    def take(self) -> Int:
        """The index of a member that may have changed since it was last given, or -1 if none has.

        Each is given at the start. A goal that relies on these must take them all at each wake-up.
        """
        if self._changed.size == 0:
            return -1
        member: Int = self._changed.pop()
        self._listed.items[member] = 0
        return member

    def sleep(self) -> None:
        """The constraint is entailed. Wake no more until this level is undone."""
        self._asleep = not self._restless

    def _stay_awake(self) -> None:
        self._asleep, self._restless = False, True

    def _note(self, member: Int) -> None:
        """A member has changed, or with -1 they all may have."""
        if member < 0:
            for each in range(len(self._members) - 1, -1, -1):
                self._note(each)
        elif not self._listed.items[member]:
            self._listed.items[member] = 1
            self._changed.push(member)

    def __repr__(self) -> str:
        return f"watch([{listed(self._members)}])"


def watch(rising: Iterable[View] = (), fixed: Iterable[View] = ()) -> Watch:
    """A wait for the lower bounds of some views to rise, and for others to become fixed.

    To hear of an upper bound, watch `-view`. Members are numbered in the order given. The first
    yield goes on at once. From then on the goal, which must have `rewind=False`, waits for nothing
    else and does not return, except at level 0.
    """
    evidence: Evidence | None = running.evidence
    if evidence is None or evidence.task is None:  # or two goals might take each other's changes
        raise TypeError("a watch is made inside the goal that waits on it")
    made: Watch = Watch.__new__(Watch)
    made._members = tuple(rising)
    made._rising = len(made._members)
    made._members += tuple(fixed)
    made.digest, made.registry, made._asleep, made._restless = 16, None, False, False
    for member in made._members:
        if type(member) is not View:
            raise TypeError(f"watch takes views, not {member!r:.80}; write View(x)")
        view: View = member
        made.mention(view._variable)
    made._changed, made._listed = Stack(), Stack()
    made._listed.pad(len(made._members))
    return made


class TrailedInts(Reversible):
    """A fixed number of 64-bit ints, at first 0, whose writes a backjump undoes.

    A goal with `rewind=False` makes them for itself. Lazy reasons see their present values.
    """

    def __init__(self, size: Int) -> None:
        evidence: Evidence | None = running.evidence
        if evidence is None or evidence.task is None or evidence.rewinding:
            raise TypeError("TrailedInts are made inside a goal that has rewind=False")
        if size < 0:
            raise ValueError(f"cannot make {size} ints")
        self._evidence = evidence
        self._values, self._past = LongStack(), LongStack()
        self._values.pad(size)

    def get(self, index: Int) -> Long:
        if not 0 <= index < self._values.size:
            raise IndexError(index)
        return self._values.items[index]

    def set(self, index: Int, value: Long) -> None:
        old: Long = self.get(index)
        if old != value and self._evidence.trail.level and self._evidence.sandbox is None:
            self._past.push(old)
            self._evidence.history.remember(self, index)
        self._values.items[index] = value

    def revert(self, note: Int) -> None:
        self._past.size -= 1
        self._values.items[note] = self._past.items[self._past.size]
