"""Records with named fields, as XML and JSON hold them, laid out as a sheet."""

from collections.abc import Mapping, Sequence

from calculations.cases import limits
from calculations.cases.formats.sheet import Cell, Sheet
from calculations.cases.formats.workbook import enforce_extent
from calculations.faults import Place

Record = Mapping[str, Cell]


def sheet_of(file: str, name: str, records: Sequence[Record], *, xml: bool = False) -> Sheet:
    fields = list(dict.fromkeys(field for record in records for field in record))
    limits.enforce(len(fields), limits.COLUMNS, "different fields", Place(file, name))
    enforce_extent(len(fields) * len(records), Place(file, name))
    rows = [[record.get(field, "") for field in fields] for record in records]
    return Sheet(file, name, [fields, *rows], first_row=0, decimal_point=xml, utc=xml, packed=bool(name))
