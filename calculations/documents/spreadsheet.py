"""The register of modifications, from a spreadsheet with the columns of SEMO's public one."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from calculations.cases.formats.files import sheets_in
from calculations.cases.formats.sheet import Cell, DamagedRow, Row, Sheet, later_rows, quoted, text_of
from calculations.cases.interface import CaseFile
from calculations.code.register import parse_id
from calculations.documents import values
from calculations.faults import Fault, Place, Refusal, likely, listed, refuse_any

COLUMNS = ("Mod ID", "Title", "Mod Status", "Stage", "Section Affected", "Effective Date")
_ALSO_CALLED = {
    "id": "Mod ID",
    "modificationid": "Mod ID",
    "status": "Mod Status",
    "sectionsaffected": "Section Affected",
}
_REQUIRED = COLUMNS[:3]
_NO_DATE = {"", "na", "tbc", "tbd"}
_STAGES = {"active": False, "closed": True, "": None}
_MOST_FAULTS = 30


@dataclass(frozen=True)
class Listing:
    id: str
    version: int
    title: str
    status: str
    closed: bool | None
    sections: str
    effective: date | None


def read_listings(file: CaseFile, statuses: Mapping[str, str]) -> list[Listing]:
    """`statuses` gives the value of each label. Of a proposal's versions, the latest is kept."""
    by_version: dict[tuple[str, int], tuple[Listing, Place]] = {}
    faults: list[Fault] = []
    for cells, place in _rows(file):
        reader = _ListingReader(cells, place, statuses)
        listing = reader.listing()
        earlier, where = by_version.setdefault((listing.id, listing.version), (listing, place))
        if listing.id and earlier != listing:
            reader.fault("Mod ID", f"{listing.id} is also in row {where.row}, with other details.", "Keep one row.")
        faults += reader.faults
    refuse_any(faults[:_MOST_FAULTS])
    return list({identifier: by_version[identifier, version][0] for identifier, version in sorted(by_version)}.values())


def _rows(file: CaseFile) -> Iterator[tuple[dict[str, Cell], Place]]:
    any_row = False
    for sheet in sheets_in(file, lambda cells: sum(map(bool, map(_column, cells)))):
        rows = _all_rows(sheet)
        top = next((index for index, row in enumerate(rows[:20]) if "Mod ID" in map(_column, row)), None)
        if top is None:
            continue
        columns = [_column(cell) for cell in rows[top]]
        if missing := [name for name in _REQUIRED if name not in columns]:
            cause = f"There is no column {listed(missing, 'or')}."
            raise Refusal(Fault(cause, f"Head the columns {listed(COLUMNS)}.", sheet.place(top + sheet.first_row)))
        for number, row in enumerate(rows[top + 1 :], top + 1 + sheet.first_row):
            if any(map(text_of, row)):
                any_row = True
                yield dict.fromkeys(COLUMNS, "") | dict(zip(columns, row, strict=False)), sheet.place(number)
    if not any_row:
        mend = f"Give a row for each, under the headers {listed(COLUMNS)}."
        raise Refusal(Fault("The file lists no modifications.", mend, Place(file.name)))


def _all_rows(sheet: Sheet) -> Sequence[Row]:
    rows = list(sheet.head)
    width = max(map(len, rows), default=0)
    try:
        for row in later_rows(sheet, width):
            rows.append(row)
    except DamagedRow as damage:
        raise Refusal(Fault(damage.cause, damage.mend, sheet.place(len(rows) + damage.row + 1))) from None
    return rows


def _squeezed(cell: Cell) -> str:
    return re.sub(r"[\W_]", "", text_of(cell).lower())


def _column(header: Cell) -> str:
    name = _squeezed(header)
    return next((column for column in COLUMNS if _squeezed(column) == name), _ALSO_CALLED.get(name, ""))


class _ListingReader:
    def __init__(self, cells: dict[str, Cell], place: Place, statuses: Mapping[str, str]) -> None:
        self._cells, self._place, self._statuses = cells, place, statuses
        self.faults: list[Fault] = []

    def fault(self, column: str, cause: str, mend: str) -> None:
        self.faults.append(Fault(cause, mend, Place(self._place.file, self._place.sheet, self._place.row, column)))

    def listing(self) -> Listing:
        parsed = parse_id(text_of(self._cells["Mod ID"]))
        if not parsed:
            self.fault("Mod ID", f"{quoted(self._cells['Mod ID'])} is not an ID.", "Give one such as Mod_05_21.")
        title = " ".join(text_of(self._cells["Title"]).split())
        if not 0 < len(title) <= 300:
            self.fault("Title", "The title is empty or too long.", "Give a title of up to 300 characters.")
        stage = _squeezed(self._cells["Stage"])
        if stage not in _STAGES:
            self.fault("Stage", f"{quoted(self._cells['Stage'])} is not a stage.", "Give Active or Closed.")
        identifier, version = parsed or ("", None)
        sections = text_of(self._cells["Section Affected"])
        return Listing(identifier, version or 1, title, self._status(), _STAGES.get(stage), sections, self._effective())

    def _status(self) -> str:
        cell = self._cells["Mod Status"]
        if matching := [value for label, value in self._statuses.items() if _squeezed(label) == _squeezed(cell)]:
            return matching[0]
        nearest = likely(text_of(cell), self._statuses)
        mend = f'The nearest is "{nearest}".' if nearest else f"Give one of: {'; '.join(self._statuses)}."
        self.fault("Mod Status", f"{quoted(cell)} is not a status.", mend)
        return ""

    def _effective(self) -> date | None:
        cell = self._cells["Effective Date"]
        if isinstance(cell, date):
            return cell.date() if isinstance(cell, datetime) else cell
        day = values.find_date(text_of(cell))
        if not day and _squeezed(cell) not in _NO_DATE:
            self.fault("Effective Date", f"{quoted(cell)} is not a date.", "Give it as dd/mm/yyyy, or leave it empty.")
        return day
