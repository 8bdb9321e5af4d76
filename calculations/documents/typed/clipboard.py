"""What Word puts on the clipboard, as drafting.

Its HTML holds each equation in a comment, as Office Math with HTML's formatting mixed in, and then a picture of it.
"""

import re
from html import escape, unescape

from lxml import etree

from calculations.documents.conditions import out_of_equation
from calculations.documents.html import read_html
from calculations.documents.lines import as_drafting
from calculations.documents.marks import Side, sides
from calculations.documents.model import BREAK, TABLE_LINE, Row, unread
from calculations.documents.word.equations import EquationReader
from calculations.documents.word.revisions import HandMarks
from calculations.documents.word.styles import Styles
from calculations.documents.word.xml import Element, M, W

_EQUATION = re.compile(r"<!--\[if gte msEquation \d+\]>(.*?)(?:<!\[endif\]-->|\Z)", re.DOTALL)
_CONDITION = re.compile(r"<!(?:--)?\[(?:if (?P<test>[^\]]*)|endif)\](?:--)?>")
_TAG = re.compile(r"<(?P<closing>/?)(?P<name>[\w:]+)(?P<attributes>[^<>]*?)(?P<empty>/?)>|(?P<text>[^<]+)")
_VALUE = re.compile(r"""m:val=(?:"([^"]*)"|'([^']*)'|(\S*))""")
_DELETED = ("del", "s", "strike")
_DEEPEST = 120


def pasted(html: str) -> str:
    """Tracked changes are accepted, since the redline is worked out from the text beneath."""
    plain = _without_pictures_of_equations(_EQUATION.sub(_as_html, html))
    # Word can be set to copy an equation as MathML, whose tags it gives a prefix.
    rows = read_html(re.sub(r"(</?)mml:", r"\1", plain)).rows
    blocks: list[str] = []
    for previous, row in zip([(), *rows], rows, strict=False):
        if len(row) == 1:
            blocks.append(sides(as_drafting(row[0]))[1])
        elif len(row) == len(previous):
            blocks[-1] += f"\n{_table_row(row)}"
        else:
            blocks.append(f"{_table_row(row)}\n|{'---|' * len(row)}")
    return sides("\n\n".join(filter(None, blocks)))[1]


def _table_row(row: Row) -> str:
    cells = (sides(cell)[1].replace(BREAK, " ").replace(TABLE_LINE, " ").replace("$$", "$") for cell in row)
    return f"| {' | '.join(cells)} |"


def _as_html(comment: re.Match[str]) -> str:
    if "<m:" not in comment[1]:
        return comment[1]
    equation = _office_math(comment[1])
    display = "<m:oMathPara" in comment[1]
    if equation is None:
        formulas = [unread("an equation that is too deeply nested")]
    else:
        formulas = EquationReader(Side.AFTER, HandMarks(equation, Styles(None))).formulas(equation)
    lines = []
    for latex in formulas:
        lines += out_of_equation(latex, "$$" if display else "$")
    return "".join(f"<p>{_line(line)}</p>" if display else _line(line) for line in lines)


def _line(drafting: str) -> str:
    """The HTML reader takes LaTeX as the whole content of a `math` element."""
    parts = re.split(r"(\$\$?)(.+?)\1", drafting)
    html = escape(parts[0])
    for fence, latex, words in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
        html += f'<math display="{"block" if fence == "$$" else "inline"}">{escape(latex)}</math>{escape(words)}'
    return html


def _office_math(source: str) -> Element | None:
    """It is not XML: a run holds its characters directly, among tags for italics and tracked changes."""
    root = current = etree.Element(f"{M}oMathPara")
    deleted = 0
    for tag in _TAG.finditer(source):
        prefix, _, name = (tag["name"] or "").rpartition(":")
        if tag["text"]:
            if current.tag == f"{M}r" and not deleted:
                etree.SubElement(current, f"{M}t").text = _printable(tag["text"])
        elif not prefix and name in _DELETED:
            deleted = max(deleted + (-1 if tag["closing"] else 1), 0)
        elif prefix == "m" and tag["closing"]:
            current = root if (parent := current.getparent()) is None else parent
        elif prefix == "m" and name.isascii() and name.isalpha():
            element = etree.SubElement(current, f"{M}{name}")
            if stated := _VALUE.search(tag["attributes"]):
                element.set(f"{M}val", _printable("".join(stated.groups(""))))
            if name == "ctrlPr" and deleted:
                etree.SubElement(element, f"{W}del")
            current = current if tag["empty"] else element
            if sum(1 for _ in current.iterancestors()) > _DEEPEST:
                return None
    return root[0] if len(root) == 1 else root


def _printable(html: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in unescape(html))


def _without_pictures_of_equations(html: str) -> str:
    """A picture stands between "if not msEquation" and its "endif", with other such pairs inside."""
    kept, position, depth = [], 0, 0
    for condition in _CONDITION.finditer(html):
        if depth:
            depth += 1 if condition["test"] else -1
            position = condition.end()
        elif condition["test"] == "!msEquation":
            kept.append(html[position : condition.start()])
            position, depth = condition.end(), 1
    return "".join([*kept, html[position:]])
