"""Word's equations (Office Math) in the Code's LaTeX notation, one side of their changes at a time."""

import re
from collections.abc import Iterator
from itertools import groupby, islice

from calculations.documents import notation
from calculations.documents.marks import Side
from calculations.documents.model import UNREAD, unread
from calculations.documents.word import stacks, symbols
from calculations.documents.word.parts import WORD_STYLE
from calculations.documents.word.revisions import TRACKED, HandMarks, tracked_in
from calculations.documents.word.xml import Element, M, W, is_on, local, value

_TALL = re.compile(r"\\(?:frac|sum|sqrt|begin)")
_OBJECT = "\ufffc"
_IN_A_RUN = tuple(f"{W}{name}" for name in ("delText", "sym", "drawing", "pict", "object"))
_SUBSCRIPT = re.compile(r"_\{([^{}]*)\}")
_LETTER = re.compile(r"\\[A-Za-z]+|[^\W\d]")
_EXTREME = re.compile(r"\\text\{M(?:ax|in)\}\s*[(\[]?\s*$")
_DIFFERENTIAL_AT_END = re.compile(r"d ?t$")
_DIFFERENTIAL = re.compile(r" *(?<![\\A-Za-z])dt(?![A-Za-z0-9_])")
_BRACKETS = {
    **{"{": r"\{", "}": r"\}", "〖": "", "〗": ""},
    **{"⌊": r"\lfloor ", "⌋": r"\rfloor ", "⌈": r"\lceil ", "⌉": r"\rceil "},
}


class EquationReader:
    def __init__(self, side: Side, hand: HandMarks) -> None:
        self._side, self._hand = side, hand
        self._stacks: dict[Element, list[str]] = {}
        """A stack is read to tell whether it holds cases, and again if it does not, at every level of nesting."""

    def formulas(self, element: Element) -> list[str]:
        """The formulas of an equation or a stack of them. A line that merely continues the last is joined to it."""
        formulas: list[str] = []
        for line in filter(None, map(notation.neat, self._lines(element))):
            if formulas and notation.continues(formulas[-1], line):
                formulas[-1] = notation.continued(formulas[-1], line)
            else:
                formulas.append(line)
        return [_with_differentials(notation.with_times_signs(latex)) for latex in formulas]

    def _lines(self, element: Element) -> Iterator[str]:
        parts = list(self._parts(element))
        if parts and all(local(part) == "oMath" for part in parts):
            for part in parts:
                yield from self._lines(part)
        elif [local(part) for part in parts] == ["eqArr"]:
            yield from (self._latex(row).replace("&", "") for row in parts[0].iterfind(f"{M}e"))
        else:
            yield self._latex(element)

    def _parts(self, element: Element) -> Iterator[Element]:
        """The runs and structures directly inside, on this side."""
        for child in element:
            if child.tag in (f"{M}r", f"{W}r"):
                if self._characters(child):
                    yield child
            elif not str(child.tag).startswith(M):
                if TRACKED.get(child.tag, Side.BOTH) & self._side:
                    yield from self._parts(child)
            elif not local(child).endswith("Pr"):
                yield child

    def _parts_of_arguments(self, structure: Element) -> Iterator[Element]:
        for argument in structure.iterfind(f"{M}e"):
            yield from self._parts(argument)

    def _characters(self, run: Element) -> str:
        # Word nests a tracked change inside the run here, not round it as in prose.
        properties = run.find(f".//{W}rPr")
        if not tracked_in(run) & self._hand.side(properties) & self._side or is_on(value(properties, f"{W}vanish")):
            return ""
        return "".join(_printed(element, properties) for element in run.iter("{*}t", *_IN_A_RUN))

    def _latex(self, element: Element | None, after: str = "") -> str:
        """`after` is the name of the function that it is the argument of."""
        pieces: list[str] = []
        for kind, parts in groupby([] if element is None else self._parts(element), _kind):
            if kind == "word":
                word = "".join(map(self._characters, parts))
                pieces.append(word if UNREAD.fullmatch(word) else rf"\text{{{word}}}")
            elif kind == "characters":
                pieces.append(self._text(list(parts)))
            else:
                for part in parts:
                    follows_extreme = _EXTREME.search(pieces[-1] if pieces else after)
                    pieces.append(self._structure(part, choosing=bool(follows_extreme)))
        return notation.join(pieces)

    def _text(self, runs: list[Element]) -> str:
        texts = ["", *map(self._characters, runs), ""]
        # A word set as a run of its own between two symbols needs no spaces to be read as one: d in H.
        spaced = (
            f" {text} " if text in notation.JOINING_WORDS and _divides(left, right) else text
            for left, text, right in zip(texts, texts[1:], texts[2:], strict=False)
        )
        printed = "".join(spaced)
        return (
            unread(f"an object among {printed.replace(_OBJECT, ' ')}")
            if _OBJECT in printed
            else notation.from_characters(printed)
        )

    def _argument(self, element: Element, name: str) -> str:
        return notation.neat(self._latex(element.find(f"{M}{name}")))

    def _structure(self, element: Element, choosing: bool = False) -> str:
        """`choosing` where it is what a Max or Min chooses from."""
        name = local(element)
        properties = element.find(f"{M}{name}Pr")
        if not tracked_in(properties) & self._side or not any(map(self._characters, element.iter(f"{M}r"))):
            # The brackets or the bar are gone on this side, but what stood in them may remain.
            return notation.join(self._latex(child) for child in element if not local(child).endswith("Pr"))
        match name:
            case "sSub" | "sSup" | "sSubSup":
                return notation.symbol(
                    self._base(element), *(self._argument(element, script) for script in ("sub", "sup"))
                )
            case "limLow":
                return notation.scripted(self._argument(element, "e"), below=self._argument(element, "lim"))
            case "limUpp":
                return notation.scripted(self._argument(element, "e"), above=self._argument(element, "lim"))
            case "f":
                command = "binom" if value(properties, f"{M}type") == "noBar" else "frac"
                return rf"\{command}{{{self._argument(element, 'num')}}}{{{self._argument(element, 'den')}}}"
            case "rad":
                degree = self._shown(element, "deg")
                return rf"\sqrt{f'[{degree}]' if degree not in ('', '2') else ''}{{{self._argument(element, 'e')}}}"
            case "nary":
                return self._large_sign(element, properties)
            case "func":
                function = self._argument(element, "fName")
                argument = notation.neat(self._latex(element.find(f"{M}e"), after=function))
                return function + (argument if argument.startswith(("(", "[", r"\left", r"\{")) else f"({argument})")
            case "d":
                return self._bracketed(element, properties, choosing)
            case "eqArr" | "m":
                return stacks.as_values(self._rows(element), choosing)
            case "borderBox" | "bar" if (drawn := self._hand.drawn_on(element)) != Side.BOTH:
                return self._latex(element.find(f"{M}e")) if drawn & self._side else ""
            case "phant" if not is_on(value(properties, f"{M}show") or "1"):
                return ""
            case "box" | "borderBox" | "phant" | "groupChr":
                return self._latex(element.find(f"{M}e"))
            case "bar":
                return rf"\overline{{{self._argument(element, 'e')}}}"
        characters = "".join(map(self._characters, element.iter(f"{M}r")))
        return unread(f"{characters} with an accent or a layout that the Code's notation does not have")

    def _large_sign(self, element: Element, properties: Element | None) -> str:
        """A sum, a product or an integral. Word leaves the sign out of the file where it is ∫."""
        sign = notation.from_characters(value(properties, f"{M}chr") or "∫")
        over = self._shown(element, "sub")
        limits = notation.scripted(sign, over, self._shown(element, "sup"))
        term = self._argument(element, "e")
        if sign != r"\int":
            return f" {limits} {_whole_term(term, over)}"
        # Its dt may come at the end of the term or after it, and must not join a name in either place.
        return f" {limits} {_DIFFERENTIAL_AT_END.sub(' dt', term)}{' ' * term[-1:].isalnum()}"

    def _base(self, element: Element) -> str:
        base = self._argument(element, "e")
        parts = [local(part) for part in self._parts_of_arguments(element)]
        return rf"\left({base}\right)" if parts in (["f"], ["nary"], ["sSup"]) else base

    def _shown(self, element: Element, name: str) -> str:
        return "" if is_on(value(element, f"*/{M}{name}Hide")) else self._argument(element, name)

    def _bracketed(self, element: Element, properties: Element | None, choosing: bool) -> str:
        opening, closing, separator = (
            usual if (stated := value(properties, f"{M}{name}")) is None else stated
            for name, usual in (("begChr", "("), ("endChr", ")"), ("sepChr", ","))
        )
        arguments = element.findall(f"{M}e")
        rows = []
        for part in self._parts_of_arguments(element):
            if local(part) in ("eqArr", "m"):
                rows += self._rows(part)
        if choosing and opening == "{" and not closing and not stacks.has_conditions(rows):
            opening, closing = "(", ")"
        if opening == "{" and rows and (not closing or stacks.has_conditions(rows)):
            return stacks.as_cases(rows)
        function = r"\text{Max}" if choosing and len(arguments) == 1 else ""
        values = (notation.neat(self._latex(argument, after=function)) for argument in arguments)
        inside = notation.from_characters(separator).join(values)
        opening, closing = _BRACKETS.get(opening, opening), _BRACKETS.get(closing, closing)
        if opening and closing and (opening == "|" or _TALL.search(inside)):
            return rf"\left{opening}{inside}\right{closing}"
        return f"{opening}{inside}{closing}"

    def _rows(self, stack: Element) -> list[str]:
        if stack not in self._stacks:
            self._stacks[stack] = self._read_rows(stack)
        return self._stacks[stack]

    def _read_rows(self, stack: Element) -> list[str]:
        rows = [row.findall(f"{M}e") for row in stack.iterfind(f"{M}mr")] or [[row] for row in stack.iterfind(f"{M}e")]
        lines = (" & ".join(self._latex(cell) for cell in row) for row in rows)
        return [notation.neat(line) for line in lines if line.strip(" &")]


def shown_characters(equation: Element) -> Iterator[Element]:
    """The elements whose characters are printed on either side of the equation's changes."""
    hidden: set[Element] = set()
    for part in _hidden_parts(equation):
        hidden.update(part.iter("{*}t", f"{W}delText"))
    return (characters for characters in equation.iter("{*}t", f"{W}delText") if characters not in hidden)


def _hidden_parts(equation: Element) -> Iterator[Element]:
    for mark in equation.iter(f"{W}vanish", f"{M}show", f"{M}subHide", f"{M}supHide", f"{M}degHide"):
        name, stated = local(mark), is_on(value(mark, "."))
        if name == "vanish" and stated:
            yield from islice(mark.iterancestors("{*}r"), 1)
        elif name == "show" and not stated:
            yield from islice(mark.iterancestors(f"{M}phant"), 1)
        elif name.endswith("Hide") and stated:
            yield from mark.xpath("../../*[local-name() = $limit]", limit=name.removesuffix("Hide"))  # type: ignore[misc]


def _kind(part: Element) -> str:
    if local(part) != "r":
        return "structure"
    return "word" if value(part, f".//{W}rStyle") == WORD_STYLE else "characters"


def _printed(element: Element, properties: Element | None) -> str:
    if local(element) in ("t", "delText"):
        return symbols.shown(element.text or "", properties)
    return (local(element) == "sym" and symbols.inserted_symbol(element)) or _OBJECT


def _divides(left: str, right: str) -> bool:
    """Not where Word has merely cut a name, such as Min or Margin, into several runs."""
    starts_a_symbol = right[:1].isupper() or right[:1].isdigit() or len(right) == 1
    return left[-1:].isalnum() and right[:1].isalnum() and starts_a_symbol


def _with_differentials(latex: str) -> str:
    return _DIFFERENTIAL.sub(r" \\, dt", latex) if r"\int" in latex else latex


def _whole_term(term: str, over: str) -> str:
    """A sum stops at + or −, unless Word has more under the sign and that too varies with the letter summed over."""
    depth = 0
    for position, character in enumerate(term):
        depth += (character in "([{") - (character in ")]}")
        if position and not depth and character in "+-":
            varying = _LETTER.findall(" ".join(_SUBSCRIPT.findall(term[position:])))
            return f"({term})" if {*_LETTER.findall(over)[:1]} & {*varying} else term
    return term
