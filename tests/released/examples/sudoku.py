"""Solve a Sudoku, and show that it has no other solution: `python sudoku.py [81 characters]`."""

import sys
from itertools import islice

from engine import Engine
from engine.constraints import all_different

# Arto Inkala's puzzle of 2012
PUZZLE = "8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4.."


def sudoku(puzzle):
    """Each solution, as 81 digits. Anything but 1 to 9 in the puzzle is a blank."""
    solver = Engine()
    cells = [solver.new_var("123456789") for _ in range(81)]
    for cell, clue in zip(cells, puzzle, strict=True):
        if clue in cell.values:
            solver.post(cell.eq(clue))
    for i in range(9):
        corner = 27 * (i // 3) + 3 * (i % 3)
        solver.post(all_different(cells[9 * i : 9 * i + 9]))
        solver.post(all_different(cells[i::9]))
        solver.post(all_different(cells[corner + 9 * (k // 3) + k % 3] for k in range(9)))
    for solution in solver.solutions():
        yield "".join(solution[cell] for cell in cells)


if __name__ == "__main__":
    found = list(islice(sudoku(sys.argv[1] if sys.argv[1:] else PUZZLE), 2))
    for start in range(0, 81, 9) if found else []:
        print(" ".join(found[0][start : start + 9]))
    print(("no solution", "the only solution", "one of several solutions")[len(found)])
