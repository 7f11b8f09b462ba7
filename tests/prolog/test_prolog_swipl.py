"""engine.prolog against a real SWI-Prolog, on seeded random coroutining programs."""

from prolog_programs import Program, run_in_swipl
from support import require_program


def test_500_random_programs_agree_with_swi_prolog(tmp_path):
    require_program("swipl")
    programs = [Program(seed) for seed in range(500)]
    records = run_in_swipl(programs, tmp_path)
    for seed, (program, record) in enumerate(zip(programs, records, strict=True)):
        assert program.run() == record, f"seed {seed}: {program.body.prolog}"

    # Agreement means little unless the programs get far enough to do something.
    answers = [[event for event in record if isinstance(event, list)] for record in records]
    notes = [[event for event in record if isinstance(event, int)] for record in records]
    assert sum(len(each) > 1 for each in answers) > 100
    assert sum(any(residual for _, residual in each) for each in answers) > 150
    assert sum(each != sorted(each) for each in notes) > 200
    assert sum("uncaught" in record for record in records) > 5
