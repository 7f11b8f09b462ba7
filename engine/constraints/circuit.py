"""`circuit`: successors that make one tour of all the nodes.

After Francis and Stuckey, "Explaining Circuit Propagation".
"""

from __future__ import annotations

from collections.abc import Iterable

import cython

from engine import Engine, Literal, fail, propagator
from engine.constraints.cardinality import at_most_one
from engine.constraints.operands import restrict
from engine.lowlevel import Constraint, Operand, Steps, checked_int

if not cython.compiled:
    from engine.lowlevel import (
        Explainer,
        Flag,
        Int,
        Ints,
        Long,
        Premises,
        TrailedInts,
        View,
        Watch,
        new_ints,
        release,
        remove,
        watch,
    )

Arcs = tuple[dict[int, Literal], ...]  # by node: the literal for each node that it may lead to


def circuit(successors: Iterable[Operand], first: int = 0) -> Constraint:
    """Going from each node to its successor visits them all. Nodes are numbered from `first`."""
    items = Constraint.checked_in_order(successors, "the successors")
    return Circuit("circuit", items, checked_int(first))


class Circuit(Constraint):
    def post(self, solver: Engine) -> None:
        items, first = self.operands
        successors = tuple(self.as_views(solver, items))
        n = len(successors)
        if len(set(successors)) < n:
            solver.add_clause([])
            return
        for x in successors:
            if not restrict(solver, x, first, first + n - 1):
                return
        if n < 2:
            return
        never = successors[0].le(successors[0].low - 1)
        outward: Arcs = tuple([{} for _ in successors])
        inward: Arcs = tuple([{} for _ in successors])
        for i, x in enumerate(successors):
            solver.add_clause([x.ne(first + i)])
            for j in range(n):
                if j != i and x.eq(first + j) is not never:
                    outward[i][j] = inward[j][i] = x.eq(first + j)
        for ways_in in inward:
            solver.add_clause(ways_in.values())
            at_most_one(solver, list(ways_in.values()))
        solver.post(circuit_no_subtour(successors, first))
        solver.post(circuit_connected(outward))
        solver.post(circuit_connected(inward))


@propagator(rewind=False)
def circuit_no_subtour(successors: tuple[View, ...], first: Long) -> Steps:
    """A node has one way in, and a path cannot be closed until it has every node."""
    changes: Watch = watch((), successors)
    paths: Paths = Paths(successors, first)
    while True:
        yield changes
        node: Int = changes.take()
        while node >= 0:
            following: Int = paths.new_arc(node)
            if following >= 0 and paths.before.get(following):
                x: View = successors[node]
                rival: View = successors[paths.before.get(following) - 1]
                yield fail([x.eq(first + following), rival.eq(first + following)])
            elif following >= 0:
                tail: Int = paths.join(node, following)
                if paths.arcs.get(tail) < paths.size - 1:
                    yield remove(successors[tail], first + paths.other_end(tail), paths, tail)
            node = changes.take()


class Paths(Explainer):
    """The paths that fixed successors make, from head to tail. At first each node is one."""

    def __init__(self, successors: tuple[View, ...], first: Long) -> None:
        self.successors, self.first = successors, first
        self.size: Int = len(successors)
        self.ends: TrailedInts = TrailedInts(self.size)  # by end: the other end, less this one
        self.arcs: TrailedInts = TrailedInts(self.size)  # by tail: how many its path has
        self.before: TrailedInts = TrailedInts(self.size)  # by node: 1 + the one before it, or 0

    def other_end(self, end: Int) -> Int:
        return end + self.ends.get(end)

    def new_arc(self, node: Int) -> Int:
        """The successor of a node, if it is fixed and they have not been joined, and else -1."""
        x: View = self.successors[node]
        if not x.is_fixed() or not self.first <= x.lower() < self.first + self.size:
            return -1
        following: Int = x.lower() - self.first
        return -1 if self.before.get(following) == node + 1 else following

    def join(self, node: Int, following: Int) -> Int:
        """Join a tail to a head, unless that closes a path. Gives the tail of the whole."""
        head: Int = self.other_end(node)
        tail: Int = self.other_end(following)
        if head != following:
            self.before.set(following, node + 1)
            self.ends.set(head, tail - head)
            self.ends.set(tail, head - tail)
            self.arcs.set(tail, self.arcs.get(node) + 1 + self.arcs.get(tail))
        return tail

    def explain(self, because: Premises, tag: Int, value: Long) -> None:
        """The arcs from the head, which is the value, to the tail, which is the tag."""
        node: Int = value - self.first
        while node != tag:
            x: View = self.successors[node]
            because.holds(x.eq(x.lower()))
            node = x.lower() - self.first


@propagator(rewind=False, costly=True)
def circuit_connected(arcs: Arcs) -> Steps:
    """Every node can be reached from the first."""
    tree: Tree = Tree(arcs)
    changes: Watch = watch(tree.absent)
    spanning: Flag = False
    while True:
        yield changes
        arc: Int = changes.take()
        while arc >= 0:
            spanning = spanning and tree.parents[tree.targets[arc]] != arc
            arc = changes.take()
        spanning = spanning or tree.grow()
        if not spanning:
            yield fail(tree.cut())


class Tree:
    """A way to each node from the first. A backjump only brings arcs back, so it stays one."""

    def __init__(self, arcs: Arcs) -> None:
        self.size: Int = len(arcs)
        self.absent = tuple([View(~arc) for row in arcs for arc in row.values()])  # by arc
        self.targets: Ints = new_ints(len(self.absent))  # by arc
        self.starts: Ints = new_ints(self.size + 1)  # by node: its first arc
        self.parents: Ints = new_ints(self.size)  # by node: the arc to it, or -1 if not reached
        self.queue: Ints = new_ints(self.size)
        count: Int = 0
        for node in range(self.size):
            for target in arcs[node]:
                self.targets[count] = target
                count += 1
            self.starts[node + 1] = count

    def __dealloc__(self) -> None:
        release(self.targets)
        release(self.starts)
        release(self.parents)
        release(self.queue)

    def grow(self) -> Flag:
        """Search afresh, breadth first. Whether every node is reached."""
        for node in range(self.size):
            self.parents[node] = -1
        self.parents[0] = len(self.absent)  # no arc
        done: Int = 0
        reached: Int = 1
        while done < reached < self.size:
            for arc in range(self.starts[self.queue[done]], self.starts[self.queue[done] + 1]):
                if self.parents[self.targets[arc]] < 0:
                    absent: View = self.absent[arc]
                    if not absent.lower():
                        self.parents[self.targets[arc]] = arc
                        self.queue[reached] = self.targets[arc]
                        reached += 1
            done += 1
        return reached == self.size

    def cut(self) -> Premises:
        """No arc leaves the nodes that were reached."""
        because: Premises = Premises()
        for node in range(self.size):
            if self.parents[node] >= 0:
                for arc in range(self.starts[node], self.starts[node + 1]):
                    if self.parents[self.targets[arc]] < 0:
                        because.at_least(self.absent[arc], 1)
        return because
