"""Excel's binary workbooks. Calamine reads the values, and the records ([MS-XLSB]) are searched for what it omits."""

import struct
from collections.abc import Iterator
from zipfile import ZipFile

from xlrd import error_text_from_code

from calculations.cases.formats import xlsx
from calculations.cases.formats.sheet import Broken, ByteSource, Sheet, column_letters

_ROW, _MERGED_CELLS, _BOOK_PROPERTIES, _SHEET = 0, 176, 153, 156
_FILLED_CELLS = range(2, 12)
_ERROR_CELLS = (3, 11)
_HIDDEN_ROW = 0x10


def read(source: ByteSource, archive: ZipFile) -> list[Sheet]:
    members = xlsx.members_of(archive)
    targets = xlsx.related(archive, "xl/_rels/workbook.bin.rels")
    parts, from_1904 = {}, False
    try:
        for kind, body in _records(archive.read(members["xl/workbook.bin"])):
            if kind == _BOOK_PROPERTIES:
                from_1904 = bool(body[0] & 1)
            elif kind == _SHEET:
                relation, after = _string(body, 8)
                sheet_name, _ = _string(body, after)
                parts[sheet_name] = targets.get(relation, "")
        return xlsx.sheets(source, lambda name: _survey(archive.read(parts[name])), from_1904=from_1904)
    except struct.error as error:
        raise ValueError(error) from error


def _survey(data: bytes) -> xlsx.SheetSurvey:
    survey = xlsx.SheetSurvey()
    row = rows = columns = 0
    for kind, body in _records(data):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
            if body[11] & _HIDDEN_ROW:
                survey.hidden_rows.append(row + 1)
        elif kind in _FILLED_CELLS:
            (column,) = struct.unpack_from("<I", body)
            rows, columns = max(rows, row + 1), max(columns, column + 1)
            if kind in _ERROR_CELLS:
                shown = error_text_from_code.get(body[8], "#N/A")
                survey.broken.append((row, column, Broken.error(shown, f"{column_letters(column)}{row + 1}")))
        elif kind == _MERGED_CELLS:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            survey.merges.append((top, left, bottom, right))
    survey.extent = rows * columns
    return survey


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    position = 0
    while position < len(data):
        kind, position = _number(data, position)
        size, position = _number(data, position)
        if position + size > len(data):
            raise ValueError("A record runs past the end of its part.")
        yield kind, data[position : position + size]
        position += size


def _number(data: bytes, position: int) -> tuple[int, int]:
    """Seven bits to a byte, lowest first, for as long as the eighth is set. With the position after it."""
    number = 0
    for shift in (0, 7, 14, 21):
        byte = data[position]
        position += 1
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number, position


def _string(body: bytes, position: int) -> tuple[str, int]:
    """With the position after it."""
    (length,) = struct.unpack_from("<i", body, position)
    end = position + 4 + 2 * max(length, 0)
    return body[position + 4 : end].decode("utf-16-le"), end
