"""Word's equations (Office Math) in the Code's LaTeX notation, one side of their changes at a time."""

import re
from collections.abc import Iterator
from itertools import groupby

from calculations.documents import notation
from calculations.documents.marks import Side
from calculations.documents.model import unread
from calculations.documents.word.revisions import TRACKED, HandMarks, tracked_in
from calculations.documents.word.xml import Element, M, W, is_on, local, value

_CONTINUES = re.compile(r"(?:[-+=/)]|\\times)")
_UNFINISHED = re.compile(r"(?:[-+=/(]|\\times)$")
_TALL = re.compile(r"\\(?:frac|sum|sqrt|begin)")
_CONDITION = re.compile(r",? *\\text\{ (?:if|when|for|where|otherwise|else)\b")
_BRACKETS = {"{": r"\{", "}": r"\}", "〖": "", "〗": ""}


class EquationReader:
    def __init__(self, side: Side, hand: HandMarks) -> None:
        self._side, self._hand = side, hand

    def formulas(self, element: Element) -> list[str]:
        """The formulas of an equation or a stack of them. A line that merely continues the last is joined to it."""
        found: list[str] = []
        for line in filter(None, map(notation.neat, self._lines(element))):
            if found and (_CONTINUES.match(line) or _UNFINISHED.search(found[-1])):
                found[-1] += " " + re.sub("^-", "- ", line)
            else:
                found.append(line)
        return found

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

    def _characters(self, run: Element) -> str:
        # Word nests a tracked change inside the run here, not round it as in prose.
        if not tracked_in(run) & self._hand.side(run.find(f".//{W}rPr")) & self._side:
            return ""
        return "".join(each.text or "" for each in run.iter("{*}t", f"{W}delText"))

    def _latex(self, element: Element | None) -> str:
        pieces: list[str] = []
        for is_run, parts in groupby([] if element is None else self._parts(element), lambda part: local(part) == "r"):
            if is_run:
                pieces.append(notation.from_characters("".join(map(self._characters, parts))))
            else:
                pieces += map(self._structure, parts)
        return notation.join(pieces)

    def _argument(self, element: Element, name: str) -> str:
        return notation.neat(self._latex(element.find(f"{M}{name}")))

    def _structure(self, element: Element) -> str:
        name = local(element)
        properties = element.find(f"{M}{name}Pr")
        if not tracked_in(properties) & self._side or not any(map(self._characters, element.iter(f"{M}r"))):
            # The brackets or the bar are gone on this side, but what stood in them may remain.
            return notation.join(self._latex(each) for each in element if not local(each).endswith("Pr"))
        match name:
            case "sSub" | "sSup" | "sSubSup":
                return notation.scripted(self._base(element), *(self._argument(element, at) for at in ("sub", "sup")))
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
                sign = notation.from_characters(value(properties, f"{M}chr") or "∫")
                limits = notation.scripted(sign, self._shown(element, "sub"), self._shown(element, "sup"))
                return f" {limits} {self._argument(element, 'e')}"
            case "func":
                function, argument = self._argument(element, "fName"), self._argument(element, "e")
                return function + (argument if argument.startswith(("(", "[", r"\left", r"\{")) else f"({argument})")
            case "d":
                return self._bracketed(element, properties)
            case "eqArr" | "m":
                return " ".join(self._rows(element)).replace("&", "")
            case "borderBox" if is_on(value(properties, f"{M}strikeH")) and self._side == Side.AFTER:
                return ""
            case "phant" if not is_on(value(properties, f"{M}show") or "1"):
                return ""
            case "box" | "borderBox" | "phant" | "groupChr":
                return self._latex(element.find(f"{M}e"))
            case "bar":
                return rf"\overline{{{self._argument(element, 'e')}}}"
        characters = "".join(map(self._characters, element.iter(f"{M}r")))
        return unread(f"{characters} with an accent or a layout that the Code's notation does not have")

    def _base(self, element: Element) -> str:
        base = self._argument(element, "e")
        parts = [local(part) for each in element.iterfind(f"{M}e") for part in self._parts(each)]
        return rf"\left({base}\right)" if parts in (["f"], ["nary"], ["sSup"]) else base

    def _shown(self, element: Element, name: str) -> str:
        return "" if is_on(value(element, f"*/{M}{name}Hide")) else self._argument(element, name)

    def _bracketed(self, element: Element, properties: Element | None) -> str:
        opening, closing, separator = (
            usual if (stated := value(properties, f"{M}{name}")) is None else stated
            for name, usual in (("begChr", "("), ("endChr", ")"), ("sepChr", "|"))
        )
        arguments = element.findall(f"{M}e")
        stacks = [part for each in arguments for part in self._parts(each) if local(part) in ("eqArr", "m")]
        if opening == "{" and not closing and stacks:
            cases = r" \\ ".join(_case(row) for stack in stacks for row in self._rows(stack))
            return rf"\begin{{cases}} {cases} \end{{cases}}"
        inside = notation.from_characters(separator).join(notation.neat(self._latex(each)) for each in arguments)
        opening, closing = _BRACKETS.get(opening, opening), _BRACKETS.get(closing, closing)
        if opening and closing and (opening == "|" or _TALL.search(inside)):
            return rf"\left{opening}{inside}\right{closing}"
        return f"{opening}{inside}{closing}"

    def _rows(self, stack: Element) -> list[str]:
        rows = [row.findall(f"{M}e") for row in stack.iterfind(f"{M}mr")] or [[row] for row in stack.iterfind(f"{M}e")]
        lines = (" & ".join(self._latex(cell) for cell in row) for row in rows)
        return [notation.neat(line) for line in lines if line.strip(" &")]


def _case(row: str) -> str:
    """A value and its condition, which authors divide with an alignment mark, a word or a comma."""
    if r"\begin{cases}" in row:
        divisions = [each.start() for each in re.finditer("&", row)][-1:]
    else:
        aligned, row = row.strip("& ").find("&"), row.strip("& ").replace("&", " ")
        word = _CONDITION.search(row)
        commas = [at for at, each in enumerate(row) if each == "," and row.count("(", 0, at) == row.count(")", 0, at)]
        divisions = [word.start()] if word and word.start() else [aligned] if aligned > 0 else commas[:1]
    if not divisions:
        return row
    return f"{row[: divisions[0]].strip(', ')} & {row[divisions[0] :].strip('&, ')}"
