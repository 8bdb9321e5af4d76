"""Word's styles, as far as they bear on numbering and on the meaning of a run."""

from collections.abc import Iterator

from calculations.documents.word.xml import Element, W, value


class Styles:
    def __init__(self, part: Element | None) -> None:
        self._by_id = {each.get(f"{W}styleId", ""): each for each in ([] if part is None else part.iter(f"{W}style"))}
        self._values: dict[tuple[str, str], str | None] = {}

    def lineage(self, style: str | None) -> Iterator[str]:
        """A style, then each that it is based on."""
        seen = set()
        while style and style not in seen:
            seen.add(style)
            yield style
            style = value(self._by_id.get(style), f"{W}basedOn")

    def value(self, style: str | None, path: str) -> str | None:
        if style is None:
            return None
        if (style, path) not in self._values:
            stated = (value(self._by_id.get(each), path) for each in self.lineage(style))
            self._values[style, path] = next((each for each in stated if each is not None), None)
        return self._values[style, path]

    def of_run(self, properties: Element | None, name: str) -> str | None:
        """A run's own property, or else its character style's."""
        if properties is None or not len(properties):
            return None
        own = value(properties, f"{W}{name}")
        return self.value(value(properties, f"{W}rStyle"), f"{W}rPr/{W}{name}") if own is None else own
