"""Each graph on n vertices, once up to isomorphism: `python graphs.py 9 --triangle-free`.

A graph is a list of rows: row v says which earlier vertices are joined to v. It is canonical if no
renumbering of its vertices gives a greater list. The first rows of a canonical graph are canonical
too, so the propagator can reject a graph one row at a time, as in orderly generation.

The engine undoes the rows. The reason is stated, since the automatic one would be all the rows, and
so would reject only graphs that begin with them.
"""

import argparse
from collections import Counter
from itertools import chain, combinations

from engine import Engine, TrailedList, any_change, fail, propagator, suggest


def better_order(rows):
    """The first vertices of a renumbering that gives greater rows, or None."""
    vertices = range(len(rows))
    joined = [[u != v and rows[max(u, v)][min(u, v)] for u in vertices] for v in vertices]

    def extend(order, rest):
        for v in rest:
            row = tuple([joined[v][u] for u in order])
            if row > rows[len(order)]:
                return [*order, v]
            if row == rows[len(order)] and (found := extend([*order, v], rest - {v})):
                return found
        return None

    return extend([], set(vertices))


def blame(edges, order):
    """Literals that make a renumbering the greater, whatever the other edges are."""
    for v, row in enumerate(edges):
        for u, edge in enumerate(row):
            image = edges[max(order[u], order[v])][min(order[u], order[v])]
            if image.value and not edge.value:
                yield from (image, ~edge)
                return
            if image is not edge:
                yield image if edge.value else ~edge


@propagator(rewind=False)
def canonical(edges):
    rows, changes = TrailedList(), any_change(chain(*edges))
    while True:
        yield changes
        for literals in edges[len(rows) :]:
            row = tuple([edge.value for edge in literals])
            if None in row:
                yield suggest(literals[row.index(None)])
                break
            rows.append(row)
            if order := better_order(list(rows)):
                yield fail(because=list(blame(edges, order)))
                break


def graphs(n, triangle_free=False):
    """Each graph on at least one vertex, as a list of its edges."""
    solver = Engine()
    edges = [solver.new_bools(v) for v in range(n)]
    solver.post(canonical(edges))
    if triangle_free:
        for u, v, w in combinations(range(n), 3):
            solver.add_clause([~edges[v][u], ~edges[w][u], ~edges[w][v]])
    for solution in solver.solutions():
        yield [(u, v) for u, v in combinations(range(n), 2) if solution[edges[v][u]]]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Count graphs up to isomorphism.")
    parser.add_argument("vertices", type=int, nargs="?", default=6)
    parser.add_argument("--triangle-free", action="store_true")
    args = parser.parse_args()
    if args.vertices < 1:
        parser.error("a graph needs a vertex")
    sizes = Counter(map(len, graphs(args.vertices, args.triangle_free)))
    print("edges  graphs")
    for size, count in sorted(sizes.items()):
        print(f"{size:5}  {count:6}")
    print(f"{sizes.total():,} graphs on {args.vertices} vertices")
