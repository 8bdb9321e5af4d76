"""A sheet in, and plain tables out: each with one header, and a row for each case."""

from calculations.cases.findings import Findings
from calculations.cases.formats.sheet import Sheet, held_whole
from calculations.cases.headers.names import Names
from calculations.cases.shapes import across, auction, beside, stacked
from calculations.faults import listed


def tables_in(sheet: Sheet, names: Names, findings: Findings) -> list[Sheet]:
    if not sheet.first_row:
        return across.turned(sheet, names)
    if auction.is_results(sheet):
        return auction.blocks(held_whole(sheet))
    parts = _divided(sheet, names, findings)
    if len(parts) > 1:
        corners = listed(part.corner for part in parts)
        findings.note(f"Read as {len(parts)} separate tables, which start at {corners}.", sheet.place())
    tables = []
    for part in parts:
        tables += across.turned(part, names)
    return tables


def _divided(sheet: Sheet, names: Names, findings: Findings) -> list[Sheet]:
    if sheet.rest:
        # Only a sheet that is held whole can be cut up, and a large file that is one table must not be.
        several = len(beside.divide(sheet, names, Findings())) > 1 or stacked.has_several(sheet, names)
        if not several:
            return [sheet]
        sheet = held_whole(sheet)
    parts = []
    for strip in beside.divide(sheet, names, findings):
        tables = stacked.divide(strip, names)
        if len(tables) == 1:
            parts += tables
            continue
        # A wide table may have filled the gap between two narrow ones above or below it.
        for table in tables:
            parts += beside.divide(table, names, findings)
    return parts
