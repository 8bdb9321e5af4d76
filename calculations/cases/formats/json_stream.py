"""A large JSON file's outline, in which each list of records is read from the file only as it is walked."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, islice
from typing import Any

import ijson

from calculations.cases import limits
from calculations.cases.formats import text
from calculations.cases.formats.sheet import ByteSource
from calculations.faults import Fault, Refusal

Event = tuple[str, Any]
MakeObject = Callable[[list[tuple[str, Any]]], dict[str, Any]]
_OPENING, _CLOSING = ("start_map", "start_array"), ("end_map", "end_array")


@dataclass(frozen=True)
class Streamed:
    """A list of records that is not held in memory."""

    source: ByteSource
    first_event: int
    make_object: MakeObject

    def __iter__(self) -> Iterator[Any]:
        reader = _Reader(self.source, self.make_object, self.first_event)
        for event in reader.events:
            if event == ("end_array", None):
                return
            reader.values = 0
            yield reader.value(event, 1, outline=False)


def outline(source: ByteSource, make_object: MakeObject) -> Any:
    reader = _Reader(source, make_object, 0)
    first = reader.value(next(reader.events), 1, outline=True)
    # Then it has a record on each line, and the whole file is the list.
    has_more = next(reader.events, None) is not None
    return Streamed(source, 0, make_object) if has_more else first


class _Reader:
    def __init__(self, source: ByteSource, make_object: MakeObject, skipped: int) -> None:
        self._source, self._make_object = source, make_object
        self._position = 0
        self.values = 0
        self.events = islice(self._events(), skipped, None)

    def _events(self) -> Iterator[Event]:
        pieces = (piece.encode() for piece in text.stream(self._source))
        try:
            for event in ijson.basic_parse(ijson.from_iter(pieces), multiple_values=True):
                self._position += 1
                yield event
        except ijson.JSONError as error:
            reason = " ".join(str(error).split())[:120]
            mend = "Mend it there, or save the file again."
            raise Refusal(Fault(f"The JSON is damaged: {reason}", mend, self._source.place)) from None

    def value(self, event: Event, depth: int, *, outline: bool) -> Any:
        kind, scalar = event
        self.values += 1
        if kind not in _OPENING:
            return Decimal(scalar) if kind == "number" else scalar
        place, mend = self._source.place, "Save a list with an object for each row."
        limits.enforce(depth, limits.NESTING, "levels of nesting", place, mend)
        if kind == "start_map":
            names = (name for _, name in self._until("end_map"))
            return self._make_object([(name, self._next(depth, outline)) for name in names])
        first_event = self._position
        first = next(self.events)
        if first == ("end_array", None):
            return []
        if outline and first == ("start_map", None):
            self._skip(levels=2)  # Out of this first record, and out of its list.
            return Streamed(self._source, first_event, self._make_object)
        items = []
        for item in chain([first], self._until("end_array")):
            items.append(self.value(item, depth + 1, outline=outline))
            if self.values > limits.WORKBOOK_CELLS:
                limits.enforce(self.values, limits.WORKBOOK_CELLS, "values in one record", place, mend)
        return items

    def _next(self, depth: int, outline: bool) -> Any:
        return self.value(next(self.events), depth + 1, outline=outline)

    def _until(self, closing: str) -> Iterator[Event]:
        return iter(lambda: next(self.events), (closing, None))

    def _skip(self, levels: int) -> None:
        for kind, _ in self.events:
            levels += (kind in _OPENING) - (kind in _CLOSING)
            if not levels:
                return
