"""Manual tests in Excel: a row for each test, with its result on one release if it has been carried out."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from io import BytesIO

from django.db import transaction

from calculations.cases.formats.files import sheets_in
from calculations.cases.formats.sheet import Broken, Cell, Row, Sheet, held_whole, is_blank, quoted, text_of
from calculations.cases.interface import CaseFile
from calculations.code.entries import Paragraph, Provision
from calculations.code.register import Register
from calculations.code.text import CodeText
from calculations.exports.workbook import Workbook
from calculations.faults import Fault, Place, Refusal, likely, listed, refuse_any
from semcompliance.accounts.models import User
from semcompliance.modifications.models import Release
from semcompliance.oracles import evidence
from semcompliance.oracles.manual import keeping
from semcompliance.oracles.manual.standing import ManualCoverage, Tried
from semcompliance.oracles.models import ManualResult, ManualTest, StoredFile

COLUMNS = CLAUSE, TITLE, STEPS, EXPECTED, RELEASE, ACTUAL, OUTCOME = (
    *("Clause", "Title", "Steps", "Expected result"),
    *("Release", "Actual result", "Pass or fail"),
)
_ALSO_CALLED = {
    **dict.fromkeys(["paragraph", "reference", "coderef", "codereference"], CLAUSE),
    **dict.fromkeys(["name", "test", "testcase", "testname", "summary"], TITLE),
    **dict.fromkeys(["teststeps", "procedure"], STEPS),
    **dict.fromkeys(["expected", "expectedresults", "expectedoutcome"], EXPECTED),
    **dict.fromkeys(["actual", "actualresults", "actualoutcome"], ACTUAL),
    **dict.fromkeys(["passfail", "outcome", "status", "result", "passed"], OUTCOME),
}
_OUTCOMES = {
    **dict.fromkeys(["pass", "passed", "yes"], True),
    **dict.fromkeys(["fail", "failed", "no"], False),
    **dict.fromkeys(["", "notrun"], None),
}
MOST_ROWS = 2000
MOST_FAULTS = 30


@dataclass(frozen=True)
class Loaded:
    tests: list[ManualTest]
    results: list[ManualResult]
    ignored: list[str]
    """The headers that mean nothing here."""


@dataclass(frozen=True)
class _Outcome:
    release: Release | None
    passed: bool
    actual: str


@transaction.atomic
def load(file: StoredFile, text: CodeText, register: Register, by: User) -> Loaded:
    """All of the file, or none of it. The file itself is attached to each result that it gives."""
    outcomes: dict[ManualTest, list[_Outcome]] = {}
    ignored, faults = list[str](), list[Fault]()
    releases = {_squeezed(release.name): release for release in Release.objects.all()}
    for cells, sheet, number in _rows(CaseFile(file.name, evidence.local_path(file.sha256)), ignored):
        reader = _RowReader(cells, sheet, number)
        entry, release, passed = reader.clause(text), reader.release(releases), reader.outcome()
        steps, expected = reader.needed(STEPS), reader.needed(EXPECTED)
        actual = "" if passed is None else reader.needed(ACTUAL)
        faults += reader.faults
        if faults or not entry:
            continue
        test = keeping.write(entry, text_of(cells[TITLE]) or expected.splitlines()[0], steps, expected, by)
        outcomes.setdefault(test, []).extend([] if passed is None else [_Outcome(release, passed, actual)])
    refuse_any(faults[:MOST_FAULTS])
    results = []
    for test, given in outcomes.items():
        for outcome in _new(given, keeping.tried(test, register)):
            results.append(keeping.record(test, outcome.passed, outcome.actual, by, outcome.release, [file], register))
    return Loaded(list(outcomes), results, ignored)


def _new(given: list[_Outcome], tried: Tried) -> list[_Outcome]:
    """A workbook is often sent again with more rows filled in, and its old rows are then not recorded twice.

    But a last row that fails is never passed over once the same failure has been cleared, as it may have come back.
    """
    recorded = [_Outcome(result.release, result.passed, result.actual) for result in tried.results]
    if given and not given[-1].passed and not tried.failures:
        return [*(outcome for outcome in given[:-1] if outcome not in recorded), given[-1]]
    return [outcome for outcome in given if outcome not in recorded]


def to_fill_in(entries: Iterable[Provision], text: CodeText) -> bytes:
    """The tests that these clauses have, or an empty row for one that has none."""
    entries = list(entries)
    coverage, rows = ManualCoverage(entry.identity for entry in entries), list[list[str]]()
    for entry in entries:
        name = entry.number if isinstance(entry, Paragraph) else entry.name + entry.of_its_part
        tests = [tried.test for tried in coverage.of(entry) if tried.in_use]
        rows += [[name, test.title, test.steps, test.expected] for test in tests] or [[name]]
    with Workbook(content := BytesIO()) as book:
        book.table("Manual tests", COLUMNS, rows, text_columns=range(len(COLUMNS)))
        book.notes("Notes", _notes(text))
    return content.getvalue()


def _notes(text: CodeText) -> Iterator[str | tuple[str, str]]:
    yield "Manual tests"
    yield "How to use it", f"Give each test a row, and upload the workbook as manual tests of {text.label}."
    yield "The clause", "A paragraph's number, or the name of a defined term. A row with nothing else is passed over."
    yield "A test", "Its steps and expected result. To change either makes a new test."
    yield (
        "A result",
        "The release, what happened, and pass or fail. Leave all three empty until it has been carried out.",
    )


def _rows(file: CaseFile, ignored: list[str]) -> Iterator[tuple[dict[str, Cell], Sheet, int]]:
    count = 0
    for sheet in map(held_whole, sheets_in(file, lambda cells: sum(bool(_column(cell)) for cell in cells))):
        top = next((index for index, row in enumerate(sheet.head[:20]) if _is_header(row)), None)
        if top is None:
            continue
        columns = [_column(cell) for cell in sheet.head[top]]
        refuse_any(_in_header(columns, sheet.place(top + sheet.first_row)))
        ignored += [text_of(cell) for cell in sheet.head[top] if text_of(cell) and not _column(cell)]
        for number, row in enumerate(sheet.head[top + 1 :], top + 1 + sheet.first_row):
            cells: dict[str, Cell] = dict.fromkeys(COLUMNS, "") | dict(zip(columns, row, strict=False))
            if is_blank([cells[name] for name in COLUMNS if name != CLAUSE]):
                continue
            if (count := count + 1) > MOST_ROWS:
                raise Refusal(Fault(f"The file has more than {MOST_ROWS:,} tests.", "Split it.", Place(file.name)))
            yield cells, sheet, number
    if not count:
        mend = f"Give a row for each, under the headers {listed(COLUMNS)}."
        raise Refusal(Fault("The file has no manual test.", mend, Place(file.name)))


def _is_header(row: Row) -> bool:
    return len({_column(cell) for cell in row} - {""}) >= 2


def _in_header(columns: list[str], place: Place) -> Iterator[Fault]:
    if missing := [name for name in (CLAUSE, STEPS, EXPECTED) if name not in columns]:
        yield Fault(f"There is no column {listed(missing, 'or')}.", f"Head the columns {listed(COLUMNS)}.", place)
    for name in COLUMNS:
        if columns.count(name) > 1:
            yield Fault(f"More than one column could be {name}.", "Rename or delete the others.", place)


def _squeezed(cell: Cell) -> str:
    return re.sub(r"[\W_]", "", text_of(cell).lower())


def _column(header: Cell) -> str:
    name = _squeezed(header)
    return next((column for column in COLUMNS if _squeezed(column) == name), _ALSO_CALLED.get(name, ""))


class _RowReader:
    def __init__(self, cells: dict[str, Cell], sheet: Sheet, number: int) -> None:
        self._cells, self._sheet, self._number = cells, sheet, number
        self.faults: list[Fault] = []

    def _fault(self, column: str, cause: str, mend: str) -> None:
        self.faults.append(Fault(cause, mend, self._sheet.place(self._number, column)))

    def needed(self, column: str) -> str:
        cell = self._cells[column]
        if isinstance(cell, Broken) or not text_of(cell):
            self._fault(column, "The cell is empty, or holds an error.", f"Give the {column.lower()}.")
        return text_of(cell).replace("\0", "")

    def clause(self, text: CodeText) -> Provision | None:
        if not (typed := self.needed(CLAUSE)):
            return None
        named = (term for term in text.terms if (term.name + term.of_its_part).casefold() == typed.casefold())
        entry = text.numbered(typed) or text.glossary.get(typed) or next(named, None)
        if entry and not entry.blank:
            return entry
        nearest = likely(typed, (paragraph.number for paragraph in text.paragraphs))
        mend = f"Check it{f' (the nearest is {nearest})' if nearest else ''}, or choose another text."
        self._fault(CLAUSE, f"{quoted(typed)} is no paragraph or term in {text.label}.", mend)
        return None

    def release(self, releases: dict[str, Release]) -> Release | None:
        name = _squeezed(self._cells[RELEASE])
        release = releases.get(name) or releases.get(f"release{name}") if name else None
        if name and not release:
            known = listed((held.name for held in list(releases.values())[:5]), "or")
            mend = (
                f"Give one such as {known}, or have it added." if known else "Have it added, or leave the cell empty."
            )
            self._fault(RELEASE, f"There is no release {quoted(self._cells[RELEASE])}.", mend)
        return release

    def outcome(self) -> bool | None:
        cell = self._cells[OUTCOME]
        typed = _squeezed(cell)
        if typed not in _OUTCOMES or (text_of(cell) and not typed):
            self._fault(OUTCOME, f"{quoted(cell)} is not pass or fail.", "Give one of those, or leave the cell empty.")
        elif not typed and text_of(self._cells[ACTUAL]):
            self._fault(OUTCOME, "There is an actual result, but no pass or fail.", "Say which it is.")
        return _OUTCOMES.get(typed)
