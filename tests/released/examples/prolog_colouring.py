"""Graph colouring as in Robbins, King and Howe, "Backjumping is Exception Handling".

Vertices are numbered from 1 in the order of the search. A conflict is a set of vertices, thrown to
the latest of them. A vertex with no colour left throws on the union of its conflicts, less itself.
"""

from engine.prolog import Var, block, catch, do, fail, predicate, solve, throw, true, unify


def jump(conflict):
    return throw((max(conflict), conflict)) if conflict else fail


@block("-, ?, ?", "?, -, ?")
def differ(x, y, edge):
    return x != y or jump(set(edge))


@predicate
def colour(xs, colours, edges, log=lambda *event: None):
    @predicate
    def search(vertex, left, conflict):
        if vertex > len(xs):
            return true | jump(set(range(1, vertex)))  # another answer: jump to the last vertex
        caught = Var()
        attempt = do(log, "try", vertex, left[0]), unify(xs[vertex - 1], left[0])
        onward = search(vertex + 1, colours, set())
        return catch((attempt, onward), (vertex, caught), retry(vertex, left[1:], conflict, caught))

    @predicate
    def retry(vertex, left, conflict, caught):
        if left:
            return search(vertex, left, conflict | caught)
        culprits = (conflict | caught) - {vertex}
        return do(log, "jump", vertex, sorted(culprits)), jump(culprits)

    return [differ(xs[a - 1], xs[b - 1], (a, b)) for a, b in edges], search(1, colours, set())


if __name__ == "__main__":
    xs = [Var(f"V{vertex}") for vertex in range(1, 7)]
    edges = [(1, 3), (2, 5), (2, 6), (3, 6), (3, 4)]
    for answer in solve(colour(xs, ["red", "green"], edges, print)):
        print(answer)
