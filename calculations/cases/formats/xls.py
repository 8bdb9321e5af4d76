"""Excel 97-2003 workbooks. Unlike calamine, xlrd tells an error from an empty cell."""

import io
from dataclasses import replace
from datetime import datetime

import xlrd

from calculations.cases.formats import workbook
from calculations.cases.formats.sheet import Broken, ByteSource, Cell, Sheet, column_letters
from calculations.faults import Fault, Refusal


def read(source: ByteSource) -> list[Sheet]:
    with source.open() as stream:
        data = stream.read()
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise Refusal(Fault("The workbook is protected by a password.", "Save a copy without one.", source.place))
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except Exception as error:  # xlrd meets damage with whichever exception comes first.
        raise ValueError(error) from error
    return [_sheet(source.name, sheet, book.datemode) for sheet in book.sheets()]


def _sheet(file: str, sheet: xlrd.sheet.Sheet, date_mode: int) -> Sheet:
    rows = []
    for row in range(sheet.nrows):
        rows.append([_cell(cell, date_mode, row, column) for column, cell in enumerate(sheet.row(row))])
    merges = [(top, left, below - 1, beyond - 1) for top, below, left, beyond in sheet.merged_cells]
    hidden_rows = [row + 1 for row, settings in sheet.rowinfo_map.items() if settings.hidden]
    read = workbook.worksheet(file, sheet.name, rows, merges, hidden=bool(sheet.visibility), hidden_rows=hidden_rows)
    return replace(read, date_offset=workbook.DAYS_TO_1904 * date_mode)


def _cell(cell: xlrd.sheet.Cell, date_mode: int, row: int, column: int) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Broken.error(xlrd.error_text_from_code.get(cell.value, "#N/A"), f"{column_letters(column)}{row + 1}")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 1e6:
        if cell.value == 1:
            return "24:00"
        moment: datetime = xlrd.xldate_as_datetime(cell.value, date_mode)
        return moment.time() if cell.value < 1 else moment
    return cell.value
