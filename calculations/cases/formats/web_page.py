"""The tables in a web page, which is what many a site's "Export to Excel" saves under the name of a workbook."""

import re
from collections.abc import Iterator

from lxml import etree, html

from calculations.cases import limits
from calculations.cases.formats import text, workbook
from calculations.cases.formats.sheet import ByteSource, Cell, Sheet
from calculations.faults import Fault, Place, Refusal

_HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)


def read(source: ByteSource) -> list[Sheet]:
    content = text.whole(source)
    if len(re.findall(r"(?i)<table\b", content)) > len(re.findall(r"(?i)</table\b", content)):
        raise Refusal(Fault("The web page is cut short inside a table.", "Download it again.", source.place))
    try:
        page = html.document_fromstring(content.encode(), html.HTMLParser(encoding="utf-8", huge_tree=True))
    except etree.LxmlError as error:
        raise ValueError(error) from error
    etree.strip_elements(page, "script", "style", with_tail=False)
    # A table that holds another only lays out the page.
    tables = [table for table in page.iter("table") if table.find(".//table") is None]
    if not tables:
        mend = "Download the report again, or open it in a spreadsheet program and save it as XLSX or CSV."
        raise Refusal(Fault("The file is a web page with no table in it, whatever its name says.", mend, source.place))
    names = [f"table {number}" for number in range(1, len(tables) + 1)] if len(tables) > 1 else [""]
    return [_sheet(source.name, name, table) for name, table in zip(names, tables, strict=True)]


def _sheet(file: str, name: str, table: html.HtmlElement) -> Sheet:
    lines = list(table.iter("tr"))
    rows: list[list[Cell]] = [[] for _ in lines]
    merges: list[workbook.Merge] = []
    covered_until: dict[int, int] = {}
    """By column, the last row that a cell above reaches down to."""
    cells = 0
    for top, line in enumerate(lines):
        left = 0
        for element in line.iter("td", "th"):
            while covered_until.get(left, -1) >= top:
                left += 1
            height, width = _span(element, "rowspan"), _span(element, "colspan")
            limits.enforce(left + width, limits.COLUMNS, "columns", Place(file, name))
            workbook.put(rows[top], left, _cell(element))
            if height * width > 1:
                merges.append((top, left, top + height - 1, left + width - 1))
                covered_until.update(dict.fromkeys(range(left, left + width), top + height - 1))
            left += width
        cells += left
        workbook.enforce_extent(cells, Place(file, name))
    hidden = [number for number, line in enumerate(lines, 1) if _HIDDEN.search(line.get("style", ""))]
    return workbook.worksheet(file, name, rows, merges, hidden=False, hidden_rows=hidden)


def _span(element: html.HtmlElement, attribute: str) -> int:
    typed = element.get(attribute, "").strip()
    return max(int(typed), 1) if typed.isdecimal() and len(typed) < 8 else 1


def _cell(element: html.HtmlElement) -> Cell:
    # Excel shows a number rounded, and keeps all of it in this attribute.
    number = element.get("x:num", "")
    if re.fullmatch(r"-?\d+(?:\.\d+)?(?:E[-+]?\d\d?)?", number):
        return float(number)
    return " ".join("".join(_texts(element)).split())


def _texts(element: html.HtmlElement) -> Iterator[str]:
    """A raised or struck figure must not join the number beside it."""
    marks = {"br": " ", "p": " ", "div": " ", "sup": "^", "s": "~", "del": "~", "strike": "~"}
    if isinstance(element.tag, str):
        yield marks.get(element.tag, "")
        yield element.text or ""
    for child in element:
        yield from _texts(child)
        yield child.tail or ""
