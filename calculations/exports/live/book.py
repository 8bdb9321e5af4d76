"""Writes the workbook: the results beside the system's values, then the sheets that work them out."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import IO

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from calculations.arithmetic import Gap, Value
from calculations.cases.arrays import to_arrow
from calculations.engine.plan import Area
from calculations.exports.cells import records
from calculations.exports.live import spelling
from calculations.exports.live.desk import Desk
from calculations.exports.live.inputs import NOT_LAID_OUT
from calculations.exports.live.pages import Pages
from calculations.exports.live.tracing import Tracer
from calculations.exports.sheets import described, toned
from calculations.exports.workbook import Formula, Row, Workbook
from calculations.faults import Fault, Refusal, counted
from calculations.verdicts.judging import CONFORMS, Results
from calculations.verdicts.outcome import Outcome

MOST_RESULTS = 1000
_RESULTS, _NOTES = "Results", "Notes"
_COLUMNS = (
    "calculated here",
    "system",
    "expected",
    "difference",
    "tolerance",
    "agrees",
    "the check's value",
    "verdict",
)


def failing_first(outcome: Outcome) -> list[int]:
    """As many results as a workbook holds."""
    conforms = np.concatenate([results.verdicts == CONFORMS for results in outcome.judged.results.values()])
    numbers: list[int] = np.argsort(conforms, kind="stable")[:MOST_RESULTS].tolist()
    return numbers


def write_live(outcome: Outcome, numbers: Sequence[int], target: Path | IO[bytes]) -> None:
    """`numbers` are rows of `outcome.results()`, in the order in which they are to stand."""
    if not 0 < len(numbers) <= MOST_RESULTS:
        cause = f"A workbook with formulas holds from 1 to {MOST_RESULTS:,} results, and {len(numbers):,} are chosen."
        raise Refusal(Fault(cause, "Change the filter."))
    code = outcome.judged.code
    desk = Desk(code.calculation, Pages(reserved=[_RESULTS, _NOTES, "History"]))
    tracer = Tracer(desk)
    # By a result's number: its variable's results, its row among those, and the cell that works it out.
    traced: dict[int, tuple[Results, int, str]] = {}
    first = 0
    for results in outcome.judged.results.values():
        rows = [number - first for number in numbers if 0 <= number - first < results.frame.size]
        if rows:
            variable = results.target.variable
            cells = tracer.variable(variable, code.located(variable, results.frame.take(np.array(rows))))
            traced |= {first + row: (results, row, cell.text) for row, cell in zip(rows, cells, strict=True)}
        first += results.frame.size
    tracer.finish()
    chosen = outcome.results().take(to_arrow(np.array(numbers, np.int64)))
    names = [*outcome.summary.keys, "variable", "paragraph"]
    lines: list[Row] = []
    for number, record in zip(numbers, records(chosen, outcome.summary, desk.tables.calendar.zone), strict=True):
        results, row, cell = traced[number]
        comparison = _comparison(results, row, desk.pages.addressed(cell), line=len(lines) + 2, left=len(names))
        lines.append([*(record[name] for name in names), *comparison, toned(record["verdict"], record["verdict"])])
    with Workbook(target) as book:
        book.table(_RESULTS, [*names, *_COLUMNS], lines)
        workings = [page for page in desk.pages.all if page is not desk.inputs.page]
        for page in [*workings, desk.inputs.page]:
            if page.rows:
                # Sorting one of these would move the cells that other sheets point to.
                book.table(page.name, *desk.pages.table(page), sortable=False)
        book.notes(_NOTES, _notes(outcome, len(numbers), desk))


def _comparison(results: Results, row: int, cell: str, *, line: int, left: int) -> Row:
    """The cells from "calculated here" to "the check's value". `left` columns stand before them."""
    here, system, expected, difference, tolerance = (f"{xl_col_to_name(left + at)}{line}" for at in range(5))
    claims, code, observed = results.claims, results.code[row], results.observed[row]
    claimed = system if claims.has_system else expected
    allowed = claims.tolerance[row]
    # What the formulas show until Excel calculates them.
    apart: Fraction | str = ""
    agrees = ""
    if isinstance(code, Fraction) and isinstance(observed, Fraction) and isinstance(allowed, Fraction):
        apart = spelling.saved(observed - code)
        agrees = "yes" if abs(observed - code) <= allowed else "no"
    return [
        Formula(f'IF(ISNA({cell}),"missing",IF(ISERROR({cell}),"undefined",{cell}))', _shown(code)),
        *(None if value is Gap.MISSING else _shown(value) for value in (claims.system[row], claims.expected[row])),
        Formula(f'IF(COUNT({here},{claimed})=2,{claimed}-{here},"")', apart),
        _shown(allowed),
        # Rounded, so that a difference of just the tolerance is not put outside it by binary fractions.
        Formula(f'IF({difference}="","",IF(ROUND(ABS({difference}),9)<={tolerance},"yes","no"))', agrees),
        _shown(code),
    ]


def _shown(value: Value) -> float | str:
    if isinstance(value, Gap):
        return value.name.lower()
    number = spelling.saved(value)
    return number if isinstance(number, str) else float(number)


def _notes(outcome: Outcome, count: int, desk: Desk) -> Iterator[str | tuple[str, str]]:
    title, *about_the_check = described(outcome.summary)
    yield f"{title}, with formulas"
    yield "In this workbook", f"{count:,} of the check's {counted(outcome.summary.checks, 'result')}."
    yield (
        "How to use it",
        'Change a value on the sheet "Inputs", and "calculated here" follows. Each variable has a sheet whose last '
        "column is its paragraph's formula, and each sum has a sheet of its terms. #N/A is a missing value. Yes and "
        "no are 1 and 0, and a choice is its place in its list, from 0.",
    )
    yield (
        "What does not follow",
        "The verdict and the check's value, which paragraph applies, the rows that a sum runs over and any ranking "
        "are as the check found them. The check's arithmetic is exact, and Excel's has 15 digits.",
    )
    if desk.pages.has(Area):
        yield (
            "Integrals",
            "A period is cut where its profiles cross now. After a change to one, the area is approximate.",
        )
    if fixed := desk.inputs.not_laid_out:
        yield (
            "Not worked out here",
            f'{counted(fixed, "value")} would not fit. On the sheet "Inputs", each is marked "{NOT_LAID_OUT}".',
        )
    yield from about_the_check
