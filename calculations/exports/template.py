"""A workbook to fill in for one paragraph: the right columns, an example that a check reads back, and notes."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from calculations.cases.interface import CaseFile
from calculations.code.keys import CASE, TIME_KEYS, UNIT_TYPE
from calculations.code.register import Baseline, Register
from calculations.code.selection import Selector
from calculations.code.text import CodeText
from calculations.exports.cells import IRISH_TIME, records
from calculations.exports.example import Columns, ExampleRows, example_of
from calculations.exports.workbook import Value, Workbook
from calculations.faults import Refusal, listed
from calculations.verdicts.check import Needs, run_check
from calculations.verdicts.request import Request

_KEY_NOTES = {
    CASE: "Any name for an independent scenario.",
    "period": "When the period starts, in Irish local time, or a whole number.",
    "pricing_period": "When the five minutes start, in Irish local time. A period needs all six.",
    "t": "An instant of the profile, which runs straight from each to the next.",
    "from": "When the row starts to hold. Empty is from the beginning.",
    "to": "The first instant at which it no longer holds, or its last day. Empty is for ever.",
    "day": "The Settlement Day, or a whole number.",
}


def write_template(needs: Needs, text: CodeText, number: str, target: Path | IO[bytes]) -> None:
    today = date.today()
    example = example_of(needs, text, number, today)
    answers = _answers(example, needs, text, number)
    with Workbook(target) as book:
        # No system column: made-up values in it would pass for evidence, and blank ones would be incomplete.
        _write_example(book, example, needs, "expected", answers)
        book.notes("Notes", _notes(example, needs, text, number, answered=bool(answers)))


def _write_example(book: Workbook, example: ExampleRows, needs: Needs, role: str, answers: Columns) -> None:
    blank: list[Value] = [None] * len(example.cases[CASE])
    results = {f"{role} {name}": answers.get(name, blank) for name in needs.results}
    # Excel would turn a name such as 1-2 into a date, so keys that are not times are formatted as text.
    holds_names = {CASE, *set(needs.keys).difference(TIME_KEYS, _KEY_NOTES)}
    for name, columns in (("Cases", example.cases | results), ("Inputs", example.summed)):
        if columns:
            labels = [position for position, header in enumerate(columns) if header in holds_names]
            book.table(name, list(columns), zip(*columns.values(), strict=True), text_columns=labels)


def _answers(example: ExampleRows, needs: Needs, text: CodeText, number: str) -> Columns:
    """What the text gives for the example, or nothing if it needs more than the example has."""
    baseline = Baseline("template", entries=tuple(text.entries.values()))
    register = Register((baseline,), unit_types=text.unit_types, subscripts=text.subscripts)
    with TemporaryDirectory() as folder:
        path = Path(folder) / "example.xlsx"
        with Workbook(path) as book:
            _write_example(book, example, needs, "system", {})
        try:
            outcome = run_check(register, Request([CaseFile(path.name, path)], number, Selector(baseline="template")))
        except Refusal:
            return {}
    answers: Columns = {name: [] for name in needs.results}
    results = records(outcome.results(), outcome.summary, IRISH_TIME)
    for record in sorted(results, key=lambda record: (record[CASE], record.get("period") or "")):
        value = record["code"]
        answers.get(record["variable"], []).append(round(value, 7) if isinstance(value, float) else value)
    answers_every_row = all(len(values) == len(example.cases[CASE]) for values in answers.values())
    return answers if answers_every_row else {}


def _notes(
    example: ExampleRows, needs: Needs, text: CodeText, number: str, answered: bool
) -> Iterator[str | tuple[str, str]]:
    yield f"Test cases for {number}"
    yield "Text", f"The columns are those of {text.label}."
    origin = " Its expected values are copied from the Code's own, so they prove nothing." if answered else ""
    yield (
        "How to use it",
        f"Replace the example with your cases, and upload the workbook. The example is made up.{origin}",
    )
    if example.summed:
        yield "Inputs", f"That sheet has the many rows of each case, one for each {listed(needs.summed)}."
    for header in example.cases | example.summed:
        yield header, _explained(header, needs, text)
    for name in needs.results:
        yield f"expected {name}", f"{_term(name, text)} Your own value, or the word undefined. It may be left empty."
        yield (
            f"system {name}",
            "A column to add for the settlement system's value, unless that is in a file of its own.",
        )
    yield "tolerance", "A column that you may add: the largest difference to allow on that row."
    for name in needs.optional:
        if name in example.cases:
            continue
        parameter = text.parameters.get(name)
        curve_key = parameter.key if parameter else ""
        where = f"on a sheet of its own, with a column {curve_key}" if curve_key else "as a column"
        yield name, f"{_term(name, text)} The register's value is used, unless you add it {where}."


def _explained(header: str, needs: Needs, text: CodeText) -> str:
    role, _, name = header.partition(" ")
    if header == UNIT_TYPE:
        return f"One of {listed(needs.unit_types, 'or')}."
    if header in (CASE, *needs.keys):
        usual = "A date in it, or a whole number." if header in TIME_KEYS else "Its name or number."
        return _KEY_NOTES.get(header, f"{usual} The column may be left out if there is only one.")
    if role == "in" and name:
        return f"Yes if the row is in the set {name} that a sum runs over, and otherwise no."
    if role == "opening" and name:
        return f"{name} in the period before the first. Give it on the first row."
    return _term(header, text)


def _term(symbol: str, text: CodeText) -> str:
    term = text.glossary.get(symbol)
    if not term:
        return f"The Code's {symbol}."
    words = term.choices or (("yes", "no") if term.kind == "flag" else ())
    unit = f", in {term.unit}" if term.unit else ""
    choices = f": {listed(words, 'or')}" if words else ""
    return f"{term.name}{unit}{choices}."
