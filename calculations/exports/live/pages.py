"""The workbook's sheets while they are being filled. A formula names a cell by a tag until the rows are in order."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from xlsxwriter.utility import xl_col_to_name

from calculations.exports.workbook import Formula, Row, Toned, Value

_TAG = re.compile(r"«(\d+) (\d+) (\d+) (\d+)»")
_NAME_LENGTH = 27
"""Of Excel's 31, leaving room for a number."""
Cell = Value | Toned | Formula


@dataclass(eq=False)
class WorkingPage:
    number: int
    name: str
    last_column: str
    """The header of the value that the page works out, which stands to the right of all that goes into it."""
    headers: dict[Hashable, str] = field(default_factory=dict)
    rows: list[dict[int, Cell]] = field(default_factory=list)
    sort_keys: list[tuple[int, ...]] = field(default_factory=list)
    """One for each row, or none if the rows must stay as they were added."""

    RESULT = 0

    def __post_init__(self) -> None:
        self.headers[self] = self.last_column
        self._columns: dict[Hashable, int] = {self: self.RESULT}

    def column(self, identity: Hashable, header: str) -> int:
        if identity not in self._columns:
            self._columns[identity] = len(self._columns)
            self.headers[identity] = _unused(header, [*self.headers.values()], "{} ({})")
        return self._columns[identity]

    def add_row(self, labels: Mapping[str, Cell]) -> int:
        self.rows.append({self.column(header, header): cell for header, cell in labels.items()})
        return len(self.rows) - 1

    def tag(self, column: int, row: int, last_row: int | None = None) -> str:
        return f"«{self.number} {column} {row} {row if last_row is None else last_row}»"


class Pages:
    def __init__(self, reserved: Sequence[str]) -> None:
        self.all: list[WorkingPage] = []
        self._reserved = reserved
        self._by_identity: dict[Hashable, WorkingPage] = {}
        self._row_numbers: dict[WorkingPage, dict[int, int]] = {}

    def page(self, identity: Hashable, name: str, last_column: str) -> WorkingPage:
        if identity not in self._by_identity:
            plain = " ".join(re.findall(r"\w+", name))[:_NAME_LENGTH]
            taken = [*self._reserved, *(page.name for page in self.all)]
            self.all.append(WorkingPage(len(self.all), _unused(plain, taken, "{} {}"), last_column))
            self._by_identity[identity] = self.all[-1]
        return self._by_identity[identity]

    def has(self, kind: type) -> bool:
        """Whether any page is for something of this kind."""
        return any(isinstance(identity, kind) for identity in self._by_identity)

    def table(self, page: WorkingPage) -> tuple[list[str], Iterator[Row]]:
        """Its header and rows, with addresses in place of tags. No page may change after this."""
        order = [*range(1, len(page.headers)), WorkingPage.RESULT]
        headers = list(page.headers.values())

        def cells(row: int) -> Row:
            return [self._cell(page.rows[row].get(column), page) for column in order]

        return [headers[column] for column in order], map(cells, self._numbers(page))

    def addressed(self, formula: str, on: WorkingPage | None = None) -> str:
        def address(tag: re.Match[str]) -> str:
            number, column, first, last = map(int, tag.groups())
            page = self.all[number]
            # The result is the page's first column and the sheet's last, so the others each move one to the left.
            letters = xl_col_to_name(len(page.headers) - 1 if column == WorkingPage.RESULT else column - 1)
            numbers = self._numbers(page)
            cells = f"{letters}{numbers[first]}" + (f":{letters}{numbers[last]}" if last != first else "")
            return cells if page is on else f"'{page.name}'!{cells}"

        return _TAG.sub(address, formula)

    def _cell(self, cell: Cell, page: WorkingPage) -> Cell:
        return Formula(self.addressed(cell.text, page), cell.saved) if isinstance(cell, Formula) else cell

    def _numbers(self, page: WorkingPage) -> dict[int, int]:
        """Each row's number on the sheet, in the sheet's order."""
        if page not in self._row_numbers:
            rows = sorted(range(len(page.rows)), key=page.sort_keys.__getitem__ if page.sort_keys else None)
            self._row_numbers[page] = {row: number for number, row in enumerate(rows, 2)}
        return self._row_numbers[page]


def _unused(name: str, taken: Sequence[str], numbered: str) -> str:
    """Excel cannot tell qD from QD in a sheet's name, and a reader would have to look twice."""
    folded = {other.lower() for other in taken}
    candidate = name
    number = 1
    while candidate.lower() in folded:
        number += 1
        candidate = numbered.format(name, number)
    return candidate
