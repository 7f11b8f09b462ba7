"""All of an engine's constraints `±y >= ±x + d`, as one goal over one graph.

A node is a variable with a sign, and an edge pushes its target's lower bound. Longest paths are
found first and only the final bounds are concluded, so a chain of n precedences makes n literals
where separate goals could make n². A cycle that would push for ever is refuted at once.

After Feydy, Schutt and Stuckey, "Global Difference Constraint Propagation for Finite Domain
Solvers".
"""

from __future__ import annotations

from itertools import accumulate
from typing import Any

import cython

from engine.constraints.linear import guard_literal
from engine.goals.conclusions import fail, imply
from engine.goals.conditions import each_change
from engine.goals.decorator import propagator
from engine.goals.goal import Steps
from engine.kernel.containers import Stack

if not cython.compiled:
    from engine.kernel.memory import Flag, Int, Long, Longs, new_longs, release
    from engine.variables.signed import at_least, least, witness

LONGEST = 2**61  # an edge must be shorter, so that a bound plus a length fits in 64 bits


class Network:
    """The constraints as posted. One that comes after the goal has started needs a new goal."""

    def __init__(self) -> None:
        self.constraints: list[Any] = []
        self.version = 0
        self.started = True

    def add(self, solver: Any, source: Any, target: Any, length: Any, guard: Any) -> None:
        """Require `target >= source + length`. Each end, like the guard, is `(sign, variable)`."""
        if self.started:
            solver.post(differences(self, self.version + 1))
            self.version, self.started = self.version + 1, False
        self.constraints.append((source, target, length, guard))

    def __repr__(self) -> str:
        return f"<{len(self.constraints)} constraints>"


class Graph:
    """Node 2i is the ith variable and node 2i + 1 its negation. Edges are sorted by source."""

    def __init__(self, constraints: Any) -> None:
        self.nodes: dict[Any, Any] = {}
        edges = []
        for source, target, length, guard in constraints:
            u, v = self.node(source), self.node(target)
            g, condition = (-1, None) if guard is None else (self.node(guard), guard_literal(guard))
            edges += [(u, v, length, g, condition), (v ^ 1, u ^ 1, length, g, condition)]
        edges.sort(key=lambda edge: edge[0])
        self.variables = list(self.nodes)
        count = 2 * len(self.variables)
        self.sources = stack_of([edge[0] for edge in edges])
        self.targets = stack_of([edge[1] for edge in edges])
        self.guards = stack_of([edge[3] for edge in edges])  # a node, or -1
        self.conditions: list[Any] = [edge[4] for edge in edges]
        self.first = offsets([edge[0] for edge in edges], count)
        guarded = sorted([(edge[3], k) for k, edge in enumerate(edges) if edge[3] >= 0])
        self.guarded = stack_of([k for _, k in guarded])
        self.first_guarded = offsets([g for g, _ in guarded], count)
        self.lengths: Longs = new_longs(len(edges))
        for i in range(len(edges)):
            self.lengths[i] = edges[i][2]
        # What follows lasts for one wake-up.
        self.wanted: Longs = new_longs(count)  # the new bound of a node with a parent
        self.parents = stack_of([-1] * count)  # the edge that raised it
        self.queued = stack_of([0] * count)
        self.raised, self.queue, self.path, self.refuted = Stack(), Stack(), Stack(), Stack()
        self.steps: Int = 0

    def __dealloc__(self) -> None:
        release(self.lengths)
        release(self.wanted)

    def node(self, end: Any) -> Any:
        sign, variable = end
        return self.nodes.setdefault(variable, 2 * len(self.nodes)) + (sign < 0)

    def in_order(self) -> list[int]:
        """The nodes, in topological order as far as the edges with no guard allow."""
        order, met = [], set()
        pending = list(range(2 * len(self.variables)))
        while pending:
            node: Int = pending.pop()
            if node < 0:
                order.append(~node)
            elif node not in met:
                met.add(node)
                pending.append(~node)
                for edge in range(self.first.items[node], self.first.items[node + 1]):
                    if self.guards.items[edge] < 0:
                        pending.append(self.targets.items[edge])
        return order[::-1]

    def low(self, node: Int) -> Long:
        return least(self.variables[node >> 1], 1 - 2 * (node & 1))

    def state(self, edge: Int) -> Int:
        """1 if an edge is in force, -1 if it is ruled out, and 0 if that is open."""
        guard: Int = self.guards.items[edge]
        if guard < 0 or self.low(guard) + (guard & 1):
            return 1
        return -1 if self.low(guard ^ 1) + 1 - (guard & 1) else 0

    def seed(self, node: Int) -> Flag:
        """Try the edges that a node's bound bears on. False if one cannot be met."""
        start: Long = self.wanted[node] if self.parents.items[node] >= 0 else self.low(node)
        for edge in range(self.first.items[node], self.first.items[node + 1]):
            target: Int = self.targets.items[edge]
            if start + self.lengths[edge] > self.low(target):
                state: Int = self.state(edge)
                if state > 0 and not self.relax(edge, start):
                    return False
                if state == 0 and self.low(node) + self.lengths[edge] > -self.low(target ^ 1):
                    self.refuted.push(edge)
        for k in range(self.first_guarded.items[node], self.first_guarded.items[node + 1]):
            switched: Int = self.guarded.items[k]
            if self.state(switched) > 0 and (
                not self.relax(switched, self.low(self.sources.items[switched]))
            ):
                return False
        return True

    def spread(self) -> Flag:
        """Bellman and Ford's algorithm, from the nodes that have been raised."""
        head: Int = 0
        while head < self.queue.size:
            node: Int = self.queue.items[head]
            head += 1
            self.queued.items[node] = 0
            for edge in range(self.first.items[node], self.first.items[node + 1]):
                if self.wanted[node] + self.lengths[edge] <= self.low(self.targets.items[edge]):
                    continue
                if self.state(edge) > 0 and not self.relax(edge, self.wanted[node]):
                    return False
            if head > self.parents.size:  # reuse the room
                for i in range(head, self.queue.size):
                    self.queue.items[i - head] = self.queue.items[i]
                self.queue.size, head = self.queue.size - head, 0
        return True

    def relax(self, edge: Int, start: Long) -> Flag:
        """Raise an edge's target. False, with that node last in `raised`, on a dead end."""
        node: Int = self.targets.items[edge]
        value: Long = start + self.lengths[edge]
        if value <= (self.wanted[node] if self.parents.items[node] >= 0 else self.low(node)):
            return True
        if self.parents.items[node] < 0:
            self.raised.push(node)
        else:
            self.steps += 1
        self.wanted[node], self.parents.items[node] = value, edge
        dead: Flag = value > -self.low(node ^ 1)
        if self.steps > self.raised.size:  # so seldom that looking for a cycle costs O(1) a step
            self.steps = 0
            dead = dead or not self.trace(node)
        if dead:
            self.raised.push(node)
        elif not self.queued.items[node]:
            self.queued.items[node] = 1
            self.queue.push(node)
        return not dead

    def trace(self, node: Int) -> Flag:
        """Put in `path` the edges that raised a node, the last first. False if they go round."""
        self.path.size = 0
        while self.parents.items[node] >= 0:
            if self.path.size > self.raised.size:
                return False
            self.path.push(self.parents.items[node])
            node = self.sources.items[self.parents.items[node]]
        return True

    def reason(self, edge: Int, value: Long) -> list[Any]:
        """Why an edge takes its target to a value."""
        node: Int = self.sources.items[edge]
        start = witness(self.variables[node >> 1], 1 - 2 * (node & 1), value - self.lengths[edge])
        return [start] if self.conditions[edge] is None else [start, self.conditions[edge]]

    def clash(self, edge: Int) -> list[Any]:
        """The bounds that an edge cannot lie between. They share what there is to spare."""
        source: Int = self.sources.items[edge]
        mirror: Int = self.targets.items[edge] ^ 1
        start: int = self.low(source)
        start -= max(0, start + self.lengths[edge] + self.low(mirror) - 1) >> 1
        return [
            witness(self.variables[source >> 1], 1 - 2 * (source & 1), start),
            witness(
                self.variables[mirror >> 1], 1 - 2 * (mirror & 1), 1 - start - self.lengths[edge]
            ),
        ]

    def cycle(self) -> list[Any]:
        """The conditions of the cycle that `trace` ended in."""
        last: Int = self.path.pop()
        edges = [last]
        while self.path.items[self.path.size - 1] != last:
            edges.append(self.path.pop())
        return [self.conditions[edge] for edge in edges if self.conditions[edge] is not None]

    def clear(self) -> None:
        for i in range(self.raised.size):
            self.parents.items[self.raised.items[i]] = -1
            self.queued.items[self.raised.items[i]] = 0
        self.raised.size = self.queue.size = self.refuted.size = self.steps = 0


@propagator(rewind=False)
def differences(network: Any, version: Any) -> Steps:
    """The constraints of a network, until a later version takes over."""
    if network.version > version:
        return
    network.started = True
    graph: Graph = Graph(network.constraints)
    changes = each_change(graph.variables)
    everything = graph.in_order()  # each variable is given once at the start; the first does all
    node: Int
    edge: Int
    while True:
        changed = yield changes
        if network.version > version:
            return
        graph.clear()
        alive: Flag = True
        for node in everything:
            alive = alive and graph.seed(node)
        everything = []
        node = graph.nodes[changed]
        alive = alive and graph.seed(node) and graph.seed(node + 1) and graph.spread()
        for i in range(0 if alive else graph.raised.size - 1, graph.raised.size):
            if not graph.trace(graph.raised.items[i]):
                yield fail(graph.cycle())
                break
            while graph.path.size:
                edge = graph.path.pop()
                node = graph.targets.items[edge]
                graph.parents.items[node] = -1
                value: Long = graph.wanted[node]
                if value > -graph.low(node ^ 1):
                    condition = graph.conditions[edge]
                    yield fail(graph.clash(edge) + ([] if condition is None else [condition]))
                else:
                    bound = at_least(graph.variables[node >> 1], 1 - 2 * (node & 1), value)
                    yield imply(bound, graph.reason(edge, value))
        for i in range(graph.refuted.size if alive else 0):
            edge = graph.refuted.items[i]
            if graph.state(edge) >= 0:
                yield imply(~graph.conditions[edge], graph.clash(edge))


def stack_of(items: Any) -> Any:
    stack = Stack()
    stack.fill(items)
    return stack


def offsets(keys: Any, count: Any) -> Any:
    """Where each key's run begins among sorted keys, and at the end their number."""
    sizes = [0] * (count + 1)
    for key in keys:
        sizes[key + 1] += 1
    return stack_of(accumulate(sizes))
