"""Formulas for the benchmarks: a corpus on disk, and generated ones.

A corpus is a folder with `answers.tsv`, whose columns include `file` (a path inside the folder),
`answer` (SAT or UNSAT) and `speed_set` (empty unless the file belongs to it).
"""

import csv
import random
import re
from pathlib import Path, PurePosixPath


def add_corpus_arguments(parser):
    parser.add_argument("corpus", nargs="?", help="a folder with answers.tsv")
    parser.add_argument("--only", metavar="REGEX", default="", help="just the files that match")


def listed(parser, args):
    """The rows of `answers.tsv` that were asked for, each with the `path` of its file."""
    if args.report:
        return []
    table = Path(args.corpus or "", "answers.tsv")
    if args.corpus is None or not table.is_file():
        parser.error("name a folder that has answers.tsv")
    with table.open(newline="") as file:
        rows = [r for r in csv.DictReader(file, delimiter="\t") if re.search(args.only, r["file"])]
    if not rows:
        parser.error(f"no file matches {args.only!r}")
    return [row | {"path": str(table.parent / row["file"])} for row in rows]


def family(path):
    """A file's folder, but for the size: uf200 and uf250 are one family."""
    return PurePosixPath(path).parent.name.rstrip("0123456789")


def shuffled(clauses, seed):
    """The same problem, with its variables renamed and its clauses and literals reordered."""
    rng = random.Random(seed)
    names = list(range(1, max((abs(n) for clause in clauses for n in clause), default=0) + 1))
    rng.shuffle(names)
    renamed = [[names[n - 1] if n > 0 else -names[-n - 1] for n in clause] for clause in clauses]
    for clause in renamed:
        rng.shuffle(clause)
    rng.shuffle(renamed)
    return [[n + 0 for n in clause] for clause in renamed]  # laid out in memory in the new order


def random_3sat(variables, count, seed=0):
    rng = random.Random(seed)
    numbers = range(1, variables + 1)
    for _ in range(count):
        yield [n if rng.random() < 0.5 else -n for n in rng.sample(numbers, 3)]


def check_answer(clauses, expected, model):
    """Raise unless a model, or None for UNSAT, is what was expected and satisfies the clauses."""
    answer = "UNSAT" if model is None else "SAT"
    if answer != expected:
        raise AssertionError(f"WRONG ANSWER: {answer}, not {expected}")
    if model is not None:
        true = set(model)
        if any(-n in true for n in true) or any(true.isdisjoint(clause) for clause in clauses):
            raise AssertionError("WRONG MODEL")
