"""`check --strength` and `--gaps`. This loads the prover, so it is imported only when one of them is given."""

from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from calculations.analysis.strength.assess import assess
from calculations.analysis.strength.result import SLIP, VERSION, Strength
from calculations.analysis.strength.sheets import write_workbook
from calculations.faults import counted
from calculations.verdicts.judging import Judged
from semcompliance.cli import arguments


def assessed(judged: Judged, gaps: Path | None) -> Strength:
    """Writes the cases that close the gaps, if there are any and a place for them."""
    strength = assess(judged)
    if gaps and strength.cases:
        write_workbook(strength, workbook := BytesIO())
        arguments.write(gaps, workbook.getvalue())
    return strength


def described(strength: Strength, gaps: Path | None) -> Iterator[str]:
    yield from ("", strength.headline, *(f"  {each.label}: {each.met} of {each.of}" for each in strength.scores))
    for aim in strength.gaps:
        if aim.kind == VERSION:
            yield f"  Not told apart: {aim.words}. {aim.remark}"
        else:
            yield f"  {'Not caught' if aim.kind == SLIP else 'Not reached'}, {aim.formula}: {aim.words}"
    yield from strength.notes
    if gaps:
        yield (
            f"{gaps} has {counted(len(strength.answers), 'case')} to fill in."
            if strength.cases
            else "No case is needed."
        )
