"""Checks the answer for every file of a corpus.

Each file goes through `engine solve`. It is parsed again by dratify, a checker written by others,
and the model is tested against that reading or the proof is given to that checker. Of the proofs
larger than --large, only a sample is checked. The exit code is 1 unless every answer was right.
"""

import bz2
import gzip
import io
import json
import lzma
import sys
import tempfile
import zlib
from collections import Counter
from contextlib import redirect_stdout
from pathlib import Path

import cdclkit_native
import dratify
from harness import arguments, collect, exit_code, print_table
from instances import add_corpus_arguments, check_answer, listed

from engine import cli

OPENERS = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}


def read_independently(path):
    with OPENERS.get(Path(path).suffix, open)(path, "rt", encoding="latin-1") as file:
        return dratify.parse_dimacs(file.read().partition("\n%")[0])


def check(timer, path, answer, flags, largest):
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder, "proof")
        limit = timer.limit
        timer.limit *= 2  # so that the command stops by itself, and the folder is removed
        command = ["solve", path, "--json", "--proof", str(proof), "--time-limit", str(limit)]
        with redirect_stdout(io.StringIO()) as output, timer:
            code = cli.main([*command, *flags.split()])
        if code == 1:
            sys.exit(1)
        found = json.loads(output.getvalue())
        if found["status"] == "UNKNOWN":
            return {"outcome": "timeout"}
        formula = read_independently(path)
        clauses = [list(map(dratify.to_dimacs, clause)) for clause in formula.clauses]
        check_answer(clauses, answer, found["model"])
        if answer == "SAT":
            assert len(found["model"]) == formula.nvars, "the model leaves out a variable"
            return {"evidence": "model checked"}
        if largest is not None and proof.stat().st_size > largest * 1e6:
            return {"evidence": "large proof, not in the sample"}
        dratify.register_native(cdclkit_native)
        verdict = dratify.check_proof(formula, proof.read_text())
        assert verdict.ok and verdict.reached_empty, f"WRONG PROOF: {verdict!r}"
        return {"evidence": "proof checked", "proof_bytes": proof.stat().st_size}


def main():
    parser = arguments(__doc__, limit=300)
    add_corpus_arguments(parser)
    parser.add_argument("--flags", default="", help="for `engine solve`, as in --flags='--seed 1'")
    parser.add_argument("--large", type=float, default=10, metavar="MB", help="(%(default)s)")
    parser.add_argument(
        "--sample", type=int, default=4, metavar="N", help="check 1 large proof in about N"
    )
    args = parser.parse_args()
    runs = [
        {
            "path": row["path"],
            "answer": row["answer"],
            "flags": args.flags,
            "largest": args.large if zlib.crc32(row["file"].encode()) % args.sample else None,
        }
        for row in listed(parser, args)
    ]
    records = collect(args, check, runs)
    counts = Counter(record.get("evidence", record["outcome"]) for record in records)
    print_table(["Outcome", "Files"], [*sorted(counts.items()), ("all", len(records))])
    for record in records:
        if record["outcome"] == "timeout":
            print("NO ANSWER:", record["path"])
    return exit_code(records) or int("timeout" in counts)


if __name__ == "__main__":
    sys.exit(main())
