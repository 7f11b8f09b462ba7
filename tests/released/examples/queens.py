"""Place n queens on a chessboard so that none attacks another: `python queens.py [n]`."""

import sys
from collections import defaultdict

from engine import Engine
from engine.constraints import at_most, exactly


def queens(n):
    """Each solution, as the column of the queen in each row."""
    solver = Engine()
    board = [solver.new_bools(n) for _ in range(n)]
    for line in [*board, *zip(*board, strict=True)]:
        solver.post(exactly(1, line))
    diagonals = defaultdict(list)
    for i, row in enumerate(board):
        for j, square in enumerate(row):
            diagonals["rising", i + j].append(square)
            diagonals["falling", i - j].append(square)
    for line in diagonals.values():
        solver.post(at_most(1, line))
    for solution in solver.solutions():
        yield [[solution[square] for square in row].index(True) for row in board]


if __name__ == "__main__":
    n = int(sys.argv[1]) if sys.argv[1:] else 8
    found = sorted(queens(n))
    for column in found[0] if found else []:
        print(" ".join("Q" if j == column else "." for j in range(n)))
    print(len(found), "solutions")
