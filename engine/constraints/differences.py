"""All of an engine's constraints `±y >= ±x + d`, as one goal over one graph.

A node is a view, x or -x, and an edge pushes its target's lower bound. Longest paths are found
first and only the final bounds are concluded, so a chain of n precedences makes n literals where
separate goals could make n². A cycle that would push for ever is refuted at once.

After Feydy, Schutt and Stuckey, "Global Difference Constraint Propagation for Finite Domain
Solvers".
"""

from __future__ import annotations

from itertools import accumulate
from typing import Any

import cython

from engine import Engine, Literal, bound, fail, propagator, spawn
from engine.lowlevel import Steps

if not cython.compiled:
    from engine.lowlevel import (
        Explainer,
        Flag,
        Int,
        Ints,
        Long,
        Longs,
        Premises,
        View,
        Watch,
        new_ints,
        new_longs,
        release,
        set_max,
        set_min,
        watch,
    )

LONGEST = 2**61  # an edge must be shorter, so that a bound plus a length fits in 64 bits
SLICE = 10_000  # nodes that are passed on between two yields


class Network:
    """The constraints as posted. One that comes after the goal has started needs a new goal."""

    def __init__(self) -> None:
        self.constraints: list[tuple[View, View, int, Literal | None, Any]] = []
        self.present: set[int] = set()  # of those with a goal of their own, the ones that run
        self.version = 0
        self.started = True

    def add(
        self,
        source: View,
        target: View,
        length: int,
        condition: Literal | None,
        solver: Engine | None,
    ) -> None:
        """Where the condition holds, require `target >= source + length`.

        Given an engine, it gets a goal that stands for it there, to be named and left out.
        """
        goal = None
        if solver is not None:
            goal = difference(self, len(self.constraints), source, target, length)
            solver.post(goal)
        self.constraints.append((source, target, length, condition, goal))

    def renew(self, solver: Engine) -> None:
        """Call before `add`."""
        if self.started:
            solver.post(start(self, self.version + 1))
            self.version, self.started = self.version + 1, False

    def __repr__(self) -> str:
        return f"<{len(self.constraints)} constraints>"


@propagator(rewind=False)
def difference(network: Any, index: Any, source: View, target: View, length: Any) -> Steps:
    """One constraint is in the graph for as long as this goal is in the engine."""
    network.present.add(index)
    try:
        yield bound()
    finally:
        network.present.discard(index)


@propagator(rewind=False)
def start(network: Any, version: Any) -> Steps:
    """A child starts after every posted goal, so it finds each `difference` there."""
    yield spawn(differences(network, version))


class Graph(Explainer):
    """Node 2i is the ith variable and node 2i + 1 its negation. Edges are sorted by source.

    A conclusion's tag is the edge that pushed a bound, or the complement of one that is ruled out.
    """

    def __init__(self, constraints: Any) -> None:
        Explainer.__init__(self, True)
        self.views: list[View] = []
        numbers: dict[View, int] = {}
        edges = []
        for source, target, length, condition, goal in constraints:
            for view in (source, target):
                if view not in numbers:
                    numbers[view], numbers[-view] = len(self.views), len(self.views) + 1
                    self.views += (view, -view)
            u, v = numbers[source], numbers[target]
            edges += [(u, v, length, condition, goal), (v ^ 1, u ^ 1, length, condition, goal)]
        edges.sort(key=lambda edge: edge[0])
        self.count: Int = len(self.views)
        self.goals = [edge[4] for edge in edges]
        self.sources: Ints = new_ints(len(edges))
        self.targets: Ints = new_ints(len(edges))
        self.lengths: Longs = new_longs(len(edges))
        self.first: Ints = new_ints(self.count + 1)  # by node: where its edges begin
        guarded: dict[Literal, list[int]] = {}
        for i in range(len(edges)):
            self.sources[i], self.targets[i], self.lengths[i], condition, _ = edges[i]
            self.first[self.sources[i] + 1] += 1
            if condition is not None:
                guarded.setdefault(condition, []).append(i)
        for i in range(self.count):
            self.first[i + 1] += self.first[i]
        self.list_conditions(guarded, len(edges))
        # What follows lasts for one wake-up.
        self.wanted: Longs = new_longs(self.count)  # the new bound of a node with a parent
        self.parents: Ints = new_ints(self.count)  # 1 + the edge that raised it
        self.queued: Ints = new_ints(self.count)
        self.queue: Ints = new_ints(self.count)  # a ring
        self.raised: Ints = new_ints(self.count)
        self.path: Ints = new_ints(self.count + 2)
        self.refuted: Ints = new_ints(2 * len(edges))  # a node is seeded at most twice
        self.raised_size = self.path_size = self.refuted_size = 0
        self.head = self.queue_size = self.steps = 0
        self.dead_end: Int = -1

    def list_conditions(self, guarded: Any, edges: Int) -> None:
        self.switches: list[View] = [View(condition) for condition in guarded]
        self.conditions: list[View | None] = [None] * edges  # by edge
        self.switched: Ints = new_ints(edges)  # the edges of each condition in turn
        self.first_switched: Ints = new_ints(len(guarded) + 1)
        for i, end in enumerate(accumulate(map(len, guarded.values())), 1):
            self.first_switched[i] = end
        # A chain under one condition is then gone over once.
        rank = {node: i for i, node in enumerate(self.in_order(0))} if guarded else {}
        for i, some in enumerate(guarded.values()):
            ranked = sorted([(rank[self.sources[edge]], edge) for edge in some])
            for k, (_, edge) in enumerate(ranked, self.first_switched[i]):
                self.switched[k], self.conditions[edge] = edge, self.switches[i]

    def __dealloc__(self) -> None:
        release(self.sources)
        release(self.targets)
        release(self.lengths)
        release(self.first)
        release(self.switched)
        release(self.first_switched)
        release(self.wanted)
        release(self.parents)
        release(self.queued)
        release(self.queue)
        release(self.raised)
        release(self.path)
        release(self.refuted)

    def in_order(self, state: Int) -> list[int]:
        """The nodes, in topological order as far as the edges of at least some `state` allow."""
        order, met = [], set()
        pending = list(range(self.count))
        while pending:
            node: Int = pending.pop()
            if node < 0:
                order.append(~node)
            elif node not in met:
                met.add(node)
                pending.append(~node)
                for edge in range(self.first[node], self.first[node + 1]):
                    if self.state(edge) >= state:
                        pending.append(self.targets[edge])
        return order[::-1]

    def low(self, node: Int) -> Long:
        view: View = self.views[node]
        return view.lower()

    def reached(self, node: Int) -> Long:
        return self.wanted[node] if self.parents[node] else self.low(node)

    def state(self, edge: Int) -> Int:
        """1 if an edge is in force, -1 if it is ruled out, and 0 if that is open."""
        condition: View | None = self.conditions[edge]
        return 1 if condition is None else condition.lower() + condition.upper() - 1

    def seed(self, member: Int) -> None:
        """Try the edges that a node's bound, or a condition, bears on."""
        if member >= self.count:
            member -= self.count
            for k in range(self.first_switched[member], self.first_switched[member + 1]):
                switched: Int = self.switched[k]
                if self.state(switched) > 0:
                    self.relax(switched, self.reached(self.sources[switched]))
        else:
            low: Long = self.low(member)
            start: Long = self.reached(member)
            for edge in range(self.first[member], self.first[member + 1]):
                target: Int = self.targets[edge]
                if start + self.lengths[edge] > self.low(target):
                    state: Int = self.state(edge)
                    if state > 0:
                        self.relax(edge, start)
                    elif state == 0 and low + self.lengths[edge] > -self.low(target ^ 1):
                        self.refuted[self.refuted_size] = edge
                        self.refuted_size += 1

    def spread(self) -> Flag:
        """Bellman and Ford's algorithm, from the raised nodes. Whether it has finished."""
        for _ in range(SLICE):
            if self.queue_size == 0 or self.dead_end >= 0:
                return True
            node: Int = self.queue[self.head]
            self.head = self.head + 1 if self.head + 1 < self.count else 0
            self.queue_size -= 1
            self.queued[node] = 0
            for edge in range(self.first[node], self.first[node + 1]):
                reach: Long = self.wanted[node] + self.lengths[edge]
                if reach > self.low(self.targets[edge]) and self.state(edge) > 0:
                    self.relax(edge, self.wanted[node])
        return False

    def relax(self, edge: Int, start: Long) -> None:
        """Raise an edge's target. It is a dead end if it passes its upper bound, or goes round."""
        node: Int = self.targets[edge]
        value: Long = start + self.lengths[edge]
        if self.dead_end >= 0 or value <= self.reached(node):
            return
        if self.parents[node]:
            self.steps += 1
        else:
            self.raised[self.raised_size] = node
            self.raised_size += 1
        self.wanted[node], self.parents[node] = value, edge + 1
        dead: Flag = value > -self.low(node ^ 1)
        if self.steps > self.raised_size:  # so seldom that looking for a cycle costs O(1) a step
            self.steps = 0
            dead = dead or not self.trace(node)
        if dead:
            self.dead_end = node
        elif not self.queued[node]:
            self.queued[node] = 1
            self.queue[(self.head + self.queue_size) % self.count] = node
            self.queue_size += 1

    def trace(self, node: Int) -> Flag:
        """Put in `path` the edges that raised a node, the last first. False if they go round."""
        self.path_size = 0
        while self.parents[node]:
            if self.path_size > self.raised_size:
                return False
            self.path[self.path_size] = self.parents[node] - 1
            self.path_size += 1
            node = self.sources[self.parents[node] - 1]
        return True

    def cycle(self) -> Premises:
        """The conditions of the cycle that `trace` ended in."""
        because: Premises = Premises()
        last: Int = self.path[self.path_size - 1]
        i: Int = self.path_size - 2
        self.require(because, last)
        while self.path[i] != last:
            self.require(because, self.path[i])
            i -= 1
        return because

    def require(self, because: Premises, edge: Int) -> None:
        if self.conditions[edge] is not None:
            because.at_least(self.conditions[edge], 1)  # type: ignore[arg-type]

    def explain(self, because: Premises, tag: Int, value: Long) -> None:
        if tag >= 0:
            because.at_least(self.views[self.sources[tag]], value - self.lengths[tag])
            self.require(because, tag)
            return
        # The edge cannot lie between two bounds. They share what there is to spare.
        source: Int = self.sources[~tag]
        mirror: Int = self.targets[~tag] ^ 1
        needed: Long = 1 - self.lengths[~tag]
        half: Long = (self.low(source) >> 1) + (self.low(mirror) >> 1) - (needed >> 1) - 1
        start: Long = because.at_least(self.views[source], self.low(source) - max(0, half))
        because.at_least(self.views[mirror], needed - start)

    def author(self, tag: Int) -> Any:
        return self.goals[tag if tag >= 0 else ~tag]

    def clear(self) -> None:
        for i in range(self.raised_size):
            self.parents[self.raised[i]] = self.queued[self.raised[i]] = 0
        self.raised_size = self.queue_size = self.refuted_size = self.steps = 0
        self.dead_end = -1


@propagator(rewind=False)
def differences(network: Any, version: Any) -> Steps:
    """The constraints of a network, until a later version takes over."""
    if network.version > version:
        return
    network.started = True
    graph: Graph = Graph(
        [c for i, c in enumerate(network.constraints) if c[4] is None or i in network.present]
    )
    changes: Watch = watch(graph.views + graph.switches)
    everything = graph.in_order(1)  # at the start, this order saves going over a chain many times
    while True:
        yield changes
        if network.version > version:
            changes.sleep()
            continue
        graph.clear()
        if everything:
            for node in everything:
                graph.seed(node)
            everything.clear()
        member: Int = changes.take()
        while member >= 0:
            graph.seed(member)
            member = changes.take()
        while not graph.spread():  # a conclusion that holds already lets the limits be polled
            yield set_min(graph.views[0], graph.low(0), graph, 0, True)
        alive: Flag = graph.dead_end < 0
        for i in range(graph.raised_size if alive else 1):
            if not graph.trace(graph.raised[i] if alive else graph.dead_end):
                yield fail(graph.cycle())
                break
            while graph.path_size:
                graph.path_size -= 1
                edge: Int = graph.path[graph.path_size]
                target: Int = graph.targets[edge]
                graph.parents[target] = 0
                yield set_min(graph.views[target], graph.wanted[target], graph, edge, True)
        for i in range(graph.refuted_size if alive else 0):
            yield set_max(graph.conditions[graph.refuted[i]], 0, graph, ~graph.refuted[i])  # type: ignore[arg-type]
