"""Hamiltonian cycles, with a propagator that cuts off subtours. It finds a knight's tour."""

from engine import Engine, each_bound, lemma, propagator
from engine.constraints import all_different


@propagator
def no_subtours(successor):
    """When some arcs close a cycle that is too short, learn that an arc must leave its vertices."""
    vertex_of = {variable: vertex for vertex, variable in successor.items()}
    arcs = each_bound(successor.values())
    while True:
        path = [vertex_of[(yield arcs)]]
        while (end := successor[path[-1]].value) is not None and end not in path:
            path.append(end)
        if end == path[0] and len(path) < len(successor):
            inside = [successor[vertex] for vertex in path]
            yield lemma(arc.eq(to) for arc in inside for to in arc.values if to not in path)


def cycles(graph):
    """Each cycle through all the vertices. The graph maps a vertex to those that it leads to."""
    solver = Engine()
    successor = {vertex: solver.new_var(graph[vertex]) for vertex in graph}
    solver.post(all_different(successor.values()))
    solver.post(no_subtours(successor))
    for solution in solver.solutions():
        cycle = [next(iter(graph))]
        while len(cycle) < len(graph):
            cycle.append(solution[successor[cycle[-1]]])
        yield cycle


def knights_moves(n):
    squares = [(row, column) for row in range(n) for column in range(n)]
    return {(a, b): [(c, d) for c, d in squares if abs((a - c) * (b - d)) == 2] for a, b in squares}


if __name__ == "__main__":
    tour = next(cycles(knights_moves(8)))
    for row in range(8):
        print(*(f"{tour.index((row, column)) + 1:2}" for column in range(8)))
