from engine import parallel

if __name__ == "__main__":
    answer = parallel.solve([[1, 2], [-1]], jobs=2)
    assert answer.model == [-1, 2]
    assert parallel.solve([[1, 2]], assumptions=[-1, -2], jobs=2).core == [-1, -2]
    assert len(list(parallel.solutions([[1, 2]], jobs=2))) == 3


from functools import partial

from engine import Engine, each_bound, imply, propagator


@propagator
def peaceful(queens):
    placed = each_bound(queens)
    for _ in queens:
        queen = yield placed
        row = queens.index(queen)
        for other_row, other in enumerate(queens):
            if other is not queen:
                for slope in -1, 0, 1:
                    yield imply(other.ne(queen.value + slope * (other_row - row)))


def build(n):
    solver = Engine()
    queens = [solver.new_var(range(n)) for _ in range(n)]
    solver.post(peaceful(queens))
    return solver, queens


if __name__ == "__main__":
    boards = sorted(answer.values for answer in parallel.solutions(partial(build, 4), jobs=2))
    assert boards == [(1, 3, 0, 2), (2, 0, 3, 1)]


from distributed import Client, LocalCluster

if __name__ == "__main__":
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster) as client,
    ):
        assert len(list(parallel.solutions(partial(build, 6), executor=client))) == 4
