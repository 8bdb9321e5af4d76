"""A `<math>` element in the Code's LaTeX notation. Converters also put LaTeX itself in one."""

from itertools import groupby

from lxml import etree

from calculations.documents import notation
from calculations.documents.model import unread

Element = etree._Element

_TOKENS = ("mi", "mn", "mo", "mtext", "ms")


def to_latex(math: Element) -> str:
    typed = (annotation for annotation in math.iter("annotation") if "tex" in annotation.get("encoding", "").lower())
    source = next(typed, None if len(math) else math)
    return notation.neat(_row(math)) if source is None else " ".join((source.text or "").split())


def _row(element: Element) -> str:
    children = list(element)
    if len(children) > 1 and children[0].text == "{" and children[1].tag == "mtable":
        rows = (" & ".join(map(_whole, row)) for row in children[1])
        return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"
    pieces: list[str] = []
    for is_token, group in groupby(children, lambda child: child.tag in _TOKENS):
        if is_token:
            words = (f" {token.text or ''} " if token.tag == "mtext" else token.text or "" for token in group)
            pieces.append(notation.from_characters("".join(words)))
        else:
            pieces += map(_whole, group)
    return notation.join(pieces)


def _whole(element: Element) -> str:
    if element.tag in _TOKENS:
        return notation.from_characters(element.text or "").strip()
    if element.tag in ("annotation", "annotation-xml", "mspace"):
        return " "
    if element.tag in ("mrow", "mstyle", "semantics", "mpadded", "mtd"):
        return _row(element)
    if element.tag == "msqrt":
        return rf"\sqrt{{{notation.neat(_row(element))}}}"
    match element.tag, [notation.neat(_whole(child)) for child in element]:
        case "mfrac", [above, below]:
            return rf"\frac{{{above}}}{{{below}}}"
        case "mroot", [base, degree]:
            return rf"\sqrt[{degree}]{{{base}}}"
        case "msub" | "munder", [base, below]:
            return notation.scripted(base, below)
        case "msup", [base, above]:
            return notation.scripted(base, above=above)
        case "msubsup" | "munderover", [base, below, above]:
            return notation.scripted(base, below, above)
        case "mfenced", parts:
            return f"{element.get('open', '(')}{', '.join(parts)}{element.get('close', ')')}"
    return unread(f"{''.join(map(str, element.itertext()))} in a layout that the Code's notation does not have")
