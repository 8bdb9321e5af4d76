"""Walks XML that cannot be trusted: no document type, so no entities, and a limit on nesting."""

from collections.abc import Iterable, Iterator
from typing import Literal
from xml.parsers import expat

from calculations.cases import limits
from calculations.faults import Fault, Place, Refusal

Event = tuple[Literal["start", "text", "end"], str, dict[str, str]]
"""With the element's name or the text, and a starting element's attributes."""


def events(pieces: Iterable[bytes] | Iterable[str], place: Place) -> Iterator[Event]:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    waiting: list[Event] = []
    depth = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        limits.enforce(depth, limits.NESTING, "levels of nesting", place, "Check that it is a report.")
        waiting.append(("start", name, attributes))

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        waiting.append(("end", name, {}))

    def document_type(*_: object) -> None:
        cause = "The file has a DOCTYPE, as a web page does and a report does not."
        raise Refusal(Fault(cause, "Download the report again, or save its table as CSV.", place))

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda text: waiting.append(("text", text, {}))
    parser.StartDoctypeDeclHandler = document_type
    try:
        for piece in pieces:
            parser.Parse(piece, False)
            yield from waiting
            waiting.clear()
        parser.Parse(b"", True)
        yield from waiting
    except expat.ExpatError as error:
        cause = f"The XML is damaged at line {error.lineno}: {expat.ErrorString(error.code)}."
        raise Refusal(Fault(cause, "Download or save the file again.", place)) from None


def local(name: str) -> str:
    """Without its namespace's prefix."""
    return name.rpartition(":")[2]


def fields_of(attributes: dict[str, str]) -> dict[str, str]:
    return {local(name): value for name, value in attributes.items() if not name.startswith(("xmlns", "xsi:"))}
