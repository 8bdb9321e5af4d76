"""The contents of one Word paragraph: text, fields, equations and objects."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, zip_longest

from calculations.documents.conditions import out_of_equation
from calculations.documents.marks import SIDES, Side, side_of
from calculations.documents.model import BREAK, unread
from calculations.documents.spans import Kind, Span, drafted, escaped, formula
from calculations.documents.word import symbols
from calculations.documents.word.equations import EquationReader, shown_characters
from calculations.documents.word.pictures import Pictures
from calculations.documents.word.revisions import TRACKED, HandMarks, may_change
from calculations.documents.word.styles import Styles
from calculations.documents.word.xml import Element, M, W, is_on, local, value, whole

EQUATIONS = (f"{M}oMath", f"{M}oMathPara")
_NUMBER_REFERENCE = re.compile(r"\s*(?:REF\s+)?(\w+)\s.*\\[rnw]\b", re.IGNORECASE)
_SCRIPTS: dict[str | None, Kind] = {"subscript": "below", "superscript": "above"}
_BOX = f"{W}txbxContent"
_LEAST_LIFT = 3
_CHARACTERS = {"tab": " ", "ptab": " ", "br": BREAK, "cr": BREAK, "noBreakHyphen": "-"}


@dataclass
class WordField:
    """Text that Word calculates, such as a cross-reference, with the result that it last showed."""

    side: Side
    instruction: str = ""
    result: list[Span] = field(default_factory=list)
    showing: bool = False
    ticked: bool | None = None
    """For a tick box."""

    @property
    def bookmark(self) -> str | None:
        """The bookmark whose paragraph number it shows."""
        match = _NUMBER_REFERENCE.match(self.instruction)
        return match[1] if match else None


class RunReader:
    def __init__(
        self, styles: Styles, hand: HandMarks, notes: dict[tuple[str, str], Element], pictures: Pictures
    ) -> None:
        self._styles, self._hand, self._notes, self._pictures = styles, hand, notes, pictures
        self._open_fields: list[WordField] = []
        self._contents: list[Span | WordField] = []
        self.taken: set[Element] = set()
        """The elements whose characters have been read."""

    def contents(self, paragraph: Element, side: Side) -> list[Span | WordField]:
        self._contents = []
        self._walk(paragraph, side, in_link=False)
        # A field that outlasts its paragraph, such as a table of contents, is plain text.
        for unclosed in self._open_fields:
            self._contents += unclosed.result
        self._open_fields = []
        return self._contents

    def _walk(self, parent: Element, side: Side, in_link: bool) -> None:
        for child in [parent] if parent.tag in EQUATIONS else parent:
            if child.tag == f"{W}r":
                self._run(child, side, in_link)
            elif child.tag in EQUATIONS:
                self._add(*self._equation(child, side))
            elif child.tag == f"{W}fldSimple":
                self._open_fields.append(WordField(side, child.get(f"{W}instr", ""), showing=True))
                self._walk(child, side, in_link)
                self._close()
            elif not (name := local(child)).endswith("Pr"):
                self._walk(child, side & TRACKED.get(child.tag, Side.BOTH), in_link or name == "hyperlink")

    def _run(self, run: Element, side: Side, in_link: bool) -> None:
        properties = run.find(f"{W}rPr")
        if self._styles.hides(run):
            return
        side &= self._hand.side(
            properties, in_link or any("HYPERLINK" in outer.instruction for outer in self._open_fields)
        )
        kind = _SCRIPTS.get(self._styles.of_run(properties, "vertAlign"), "text")
        if kind == "text" and _is_lifted(run):
            kind = "above"
        for child in run:
            match name := local(child):
                case "t" | "delText":
                    self._add(Span(escaped(symbols.shown(child.text or "", properties)), side, kind))
                    if side and self._is_showing:
                        self.taken.add(child)
                case "ruby":
                    self._walk(child, side, in_link)
                case "sym" if character := symbols.inserted_symbol(child):
                    self._add(Span(escaped(character), side, kind))
                case "sym":
                    self._add(_placeholder(f"a character in the font {child.get(f'{W}font', '')}", side))
                case "oMath" | "oMathPara":
                    self._add(*self._equation(child, side))
                case "br" if child.get(f"{W}type") in ("page", "column"):
                    self._add(Span(" ", side))
                case "instrText" | "delInstrText" if self._open_fields:
                    self._open_fields[-1].instruction += child.text or ""
                case "fldChar":
                    self._field_mark(child, side)
                case "drawing" | "pict" | "object" | "AlternateContent":
                    self._object(child, side)
                case "footnoteReference" | "endnoteReference":
                    self._note(self._notes.pop((name.removesuffix("Reference"), child.get(f"{W}id", "")), None), side)
                case _ if name in _CHARACTERS:
                    self._add(Span(_CHARACTERS[name], side))

    @property
    def _is_showing(self) -> bool:
        """Not within a field's instruction, which may hold the result of another field."""
        return all(field.showing for field in self._open_fields)

    def _add(self, *spans: Span) -> None:
        if not self._open_fields:
            self._contents += spans
        elif self._open_fields[-1].showing:
            self._open_fields[-1].result += spans

    def _field_mark(self, mark: Element, side: Side) -> None:
        kind = mark.get(f"{W}fldCharType")
        if kind == "begin":
            self._open_fields.append(WordField(side, ticked=_ticked(mark.find(f"{W}ffData/{W}checkBox"))))
        elif self._open_fields and kind == "separate":
            self._open_fields[-1].showing = True
        elif kind == "end":
            self._close()

    def _close(self) -> None:
        if not self._open_fields:
            return
        closed = self._open_fields.pop()
        if closed.bookmark and not self._open_fields:
            self._contents.append(closed)
        elif closed.instruction.split()[:1] == ["EQ"]:
            self._add(_placeholder("an equation in an old EQ field", closed.side))
        elif closed.instruction.split()[:1] in (["LISTNUM"], ["AUTONUM"], ["AUTONUMLGL"]) and not closed.result:
            self._add(_placeholder("a number that a field calculates", closed.side))
        elif closed.ticked is not None:
            self._add(Span("☒" if closed.ticked else "☐", closed.side))
        else:
            self._add(*closed.result)

    def _object(self, element: Element, side: Side) -> None:
        if boxes := _text_boxes(element):
            for paragraph in chain.from_iterable(map(_own_paragraphs, boxes)):
                self._add(Span(" ", side))
                self._walk(paragraph, side, in_link=False)
        elif (embedded := element.find(".//{*}OLEObject")) is not None or local(element) == "object":
            program = "" if embedded is None else embedded.get("ProgID", "")
            what = "an equation from the old Equation Editor" if "Equation" in program else "an embedded object"
            self._add(_placeholder(self._pictures.named(what, element), side))
        else:
            self._add(_placeholder(self._pictures.named("a picture", element), side))

    def _note(self, note: Element | None, side: Side) -> None:
        if note is not None:
            self._add(Span(" [Note: ", side))
            for index, paragraph in enumerate(_own_paragraphs(note)):
                self._add(Span(" " if index else "", side))
                self._walk(paragraph, side, in_link=False)
            self._add(Span("]", side))

    def _equation(self, element: Element, side: Side) -> Iterator[Span]:
        if side == Side.BOTH and not may_change(element):
            before = after = EquationReader(Side.AFTER, self._hand).formulas(element)
        else:
            before, after = (
                EquationReader(version, self._hand).formulas(element) if side & version else [] for version in SIDES
            )
        if side and self._is_showing:
            self.taken.update(shown_characters(element))
        displayed = local(element) == "oMathPara" or max(len(before), len(after)) > 1
        for old, new in zip_longest(before, after, fillvalue=""):
            gap = [Span(BREAK, side_of(old, new))]
            yield from gap if displayed else ()
            yield from _formula_or_prose(old, new, "$$" if displayed else "$")
            yield from gap if displayed else ()


def _is_lifted(run: Element) -> bool:
    """Figures set above the line by so many half-points, rather than as a superscript."""
    height = value(run, f"{W}rPr/{W}position")
    if whole(height, 0) < _LEAST_LIFT or not re.fullmatch(r"[-−]?\d\d?", run.findtext(f"{W}t", "").strip()):
        return False
    # Text converted from a PDF may have a whole line lifted alike.
    before = next(run.itersiblings(f"{W}r", preceding=True), None)
    return value(before, f"{W}rPr/{W}position") != height


def _text_boxes(drawing: Element) -> list[Element]:
    """A group of shapes has one for each. A box inside another is read with the paragraph that holds it."""
    outer = next(drawing.iterancestors(_BOX), None)
    return [box for box in drawing.iter(_BOX) if next(box.iterancestors(_BOX), None) is outer]


def _own_paragraphs(holder: Element) -> list[Element]:
    """Of a text box or a note, without those of any box inside it."""
    return [
        paragraph for paragraph in holder.iter(f"{W}p") if next(paragraph.iterancestors(_BOX, holder.tag)) is holder
    ]


def _formula_or_prose(before: str, after: str, fence: str) -> Iterator[Span]:
    old, new = out_of_equation(before, fence), out_of_equation(after, fence)
    if all(line.startswith("$") for line in old + new):
        yield formula(before, after, fence)
        return
    for index, (was, now) in enumerate(zip_longest(old, new, fillvalue="")):
        yield from [Span(BREAK, side_of(was, now))] if index else ()
        yield drafted(was, now)


def _ticked(box: Element | None) -> bool | None:
    stated = value(box, f"{W}checked")
    return None if box is None else is_on(value(box, f"{W}default") if stated is None else stated)


def _placeholder(what: str, side: Side) -> Span:
    return Span(f"${unread(what)}$", side, "drafting")
