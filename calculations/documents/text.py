"""Text and Markdown, as people write them and as converters leave them: tabs for cells, and scraps of HTML."""

import html
import re
from collections.abc import Iterator
from itertools import chain, filterfalse, groupby, zip_longest

from calculations.documents.layout import is_of_a_form
from calculations.documents.model import (
    BREAK,
    CELL,
    EMPTY_CELL,
    OF_A_PICTURE,
    Document,
    LeftOut,
    Row,
    changed_cells,
    table_row,
    unread,
)
from calculations.documents.notation import with_dollars
from calculations.documents.spans import legible
from calculations.drafting.letters import GREEK
from calculations.drafting.pieces import pieces

_TAGS = (
    "p|br|b|strong|i|em|u|s|strike|del|ins|sub|sup|a|span|font|div|ul|ol|li|math|img|h[1-6]|table|t[rdh]|thead|tbody"
)
_TAG = re.compile(rf"</?(?:{_TAGS})(?:\s+[\w-]+=(?:\"[^\"]*\"|'[^']*'|[\w%]+))*\s*/?>", re.IGNORECASE)
_SPANS_LINES = re.compile(r"\$\$(?:(?!\n\s*\n).)+?\$\$|<table\b(?:(?!<table).)*?</table>", re.DOTALL | re.IGNORECASE)
_CHANGE = re.compile(r"(\{--)(.*?)(--\})|(\{\+\+)(.*?)(\+\+\})", re.DOTALL)
_GRID_RULE = re.compile(r"^ *\+[-=:][-=:+]+\+ *$", re.MULTILINE)
_GRID = re.compile(rf"{_GRID_RULE.pattern}(?:\n *[|+].*)+", re.MULTILINE)
_ESCAPED = re.compile(r"\\([_&()[\]*#.'\"-])")
_ENTITY = re.compile(r"&(?:amp|nbsp|quot|apos|#39|#x27);")
_HEADING = re.compile(r"\s*#{1,6} ")
_RULE = re.compile(r"[\s|:]*(?:-{3,}[\s|:]*)+")
_STRUCK_BY_CHARACTER = re.compile("(?:.[\u0335\u0336])+")
_STRUCK = re.compile(r"(?<!\{)~~(?!\})(.+?)(?<!\{)~~(?!\})")
_STRAY_SPACE = re.compile(rf"(?<=[${GREEK}]) (?=[,.;:)])|(?<=\() (?=\$)")
_PICTURE = re.compile(r"!\[([^][]*)\]\([^)]*\)|\[image:([^\]]*)\]")
_DECORATION = re.compile(r"\[bookmark: [^\]]*\]|\*\*|(?<!\w)__(?=\S)|(?<=\S)__(?!\w)|^\s*#{1,6} ")
_EMPHASIS_OR_LINK = re.compile(r"(?<![\w*])\*([^\s*][^*]*)(?<=\S)\*(?!\w)|\[([^][]+)\]\((?:https?|mailto):[^)]*\)")


def read_text(text: str) -> Document:
    lines = _lines(text)
    is_data = not any(is_of_a_form(re.split(r"[|\t]", _TAG.sub("", line))) for line in lines)
    rows = tuple(chain.from_iterable(map(_row, _cells(lines, is_data))))
    headings = tuple(_without_markdown(line) for line in lines if _HEADING.match(line))
    by_hand = re.search(r"<(?:u|s|strike)>", text) or _STRUCK.search(text) or _STRUCK_BY_CHARACTER.search(text)
    marked_by_hand = changed_cells(rows) if by_hand else ()
    descriptions = ("".join(picture).strip() for picture in _PICTURE.findall(text))
    left_out = tuple(LeftOut(description, OF_A_PICTURE) for description in descriptions if description)
    return Document(rows, "text", marked_by_hand=marked_by_hand, headings=headings, left_out=left_out)


def _lines(text: str) -> list[str]:
    """Every formula and every tracked change ends on the line where it starts."""
    # Word itself ends a cell with a bell, and a row with a second.
    text = re.sub("\r?\a", CELL, legible(text).replace("\0", "").replace("\r\a\r\a", "\n"))
    text = with_dollars(re.sub(r"\r\n?|[\v\f\x1c-\x1f]", "\n", text))
    text = _GRID.sub(_from_grid, text)
    text = _SPANS_LINES.sub(lambda whole: " ".join(whole[0].split()), text)
    return _CHANGE.sub(_line_by_line, text).split("\n")


def _from_grid(table: re.Match[str]) -> str:
    """A table drawn with `+---+`, in which a cell runs on over the lines of its row."""
    rows = []
    for band in filter(str.strip, _GRID_RULE.split(table[0])):
        columns = zip_longest(*map(_split, filter(str.strip, band.split("\n"))), fillvalue="")
        cells = [re.split(r"\n\s*\n", "\n".join(lines)) for lines in columns]
        between = "\n" if len(cells) == 1 else " "
        rows.append(CELL.join(between.join(" ".join(paragraph.split()) for paragraph in cell) for cell in cells))
    return "\n".join(rows)


def _line_by_line(change: re.Match[str]) -> str:
    opening, text, closing = (part for part in change.groups() if part is not None)
    return "\n".join(line and f"{opening}{line}{closing}" for line in text.split("\n"))


def _cells(lines: list[str], is_data: bool) -> Iterator[list[str]]:
    # Some converters give each cell a line of its own that starts with a tab.
    for one_a_line, group in groupby(lines, lambda line: line.startswith(CELL) and line.count(CELL) == 1):
        if one_a_line:
            yield [line[1:] for line in group]
        else:
            for line in filterfalse(_RULE.fullmatch, group):
                empty = EMPTY_CELL if is_data and line.lstrip().startswith("|") else ""
                yield [cell if cell.strip() else empty for cell in _split(line)]


def _split(line: str) -> list[str]:
    bars_hidden = "".join(piece.source.replace("|", "\0") if piece.maths else piece.text for piece in pieces(line))
    # In a formula typed without dollar signs, the bars are those of |X|.
    is_divided_by_bars = " | " in bars_hidden and CELL not in line and "=" not in bars_hidden
    if not line.lstrip().startswith("|") and not is_divided_by_bars:
        return line.split(CELL)
    cells = bars_hidden.replace(r"\|", "\0").strip().removeprefix("|").removesuffix("|").split("|")
    return [cell.replace("\0", "|") for cell in cells]


def _row(cells: list[str]) -> list[Row]:
    cleaned = [cell if cell == EMPTY_CELL else _without_markdown(cell) for cell in cells]
    if not any(map(_TAG.search, cleaned)):
        return table_row([cell] for cell in cleaned)
    # Imported on use: a check of a Markdown file should not wait for the HTML parser.
    from calculations.documents.html import read_fragment

    read = [read_fragment(_as_html(cell)) for cell in cleaned]
    if sum(map(bool, read)) == 1:
        return list(chain.from_iterable(read))
    return table_row([BREAK.join(row) for row in rows] for rows in read)


def _without_markdown(cell: str) -> str:
    cell = _STRUCK_BY_CHARACTER.sub(lambda struck: f"{{--{struck[0][::2]}--}}", cell)
    cell = _STRUCK.sub(r"{--\1--}", cell)
    cell = _PICTURE.sub(f"${unread('a picture')}$", cell)
    parts = (piece.source if piece.maths else _plain(piece.text) for piece in pieces(cell))
    return _STRAY_SPACE.sub("", " ".join("".join(parts).split()))


def _plain(prose: str) -> str:
    prose = _ESCAPED.sub(r"\1", _EMPHASIS_OR_LINK.sub(r"\1\2", _DECORATION.sub("", prose)))
    return prose if _TAG.search(prose) else _ENTITY.sub(lambda entity: html.unescape(entity[0]), prose)


def _as_html(cell: str) -> str:
    """Only the tags are HTML here: `a<b` in a formula is none."""
    tags = [*_TAG.findall(cell), ""]
    return "".join(text.replace("<", "&lt;") + tag for text, tag in zip(_TAG.split(cell), tags, strict=True))
