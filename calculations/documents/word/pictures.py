"""The pictures in a Word file, so that a person can see what there is to type."""

import io
import re

from PIL import Image

from calculations.documents.word.package import Package
from calculations.documents.word.xml import Element

_REFERENCES = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}"
_FORMATS = {"png": "PNG", "jpg": "JPEG", "jpeg": "JPEG", "gif": "GIF", "bmp": "BMP"}
"""Not Windows metafiles, which only Windows can draw."""
_NUMBERED = re.compile(r"\[Not read: [^\]]*\(no\. (\d{1,5})\)\]")
_MOST_PIXELS = 25_000_000
_LARGEST_SHOWN = (1200, 1200)


class Pictures:
    """Numbers each picture that can be shown, by its place among the document's."""

    def __init__(self, package: Package) -> None:
        self._package = package
        related = package.related(package.main, "image").items()
        self._paths = {key: path for key, path in related if path.rpartition(".")[2].lower() in _FORMATS}
        self._numbers = {key: number for number, key in enumerate(self._paths, 1)}

    def named(self, what: str, holder: Element) -> str:
        images = holder.iter("{*}blip", "{*}imagedata")
        keys = (image.get(f"{_REFERENCES}embed") or image.get(f"{_REFERENCES}id") for image in images)
        return next((f"{what} (no. {self._numbers[key]})" for key in keys if key in self._numbers), what)

    def as_png(self, number: int) -> bytes | None:
        """Drawn afresh, so that nothing but its pixels reaches a browser. None where it is missing or damaged."""
        path = dict(enumerate(self._paths.values(), 1)).get(number, "")
        saved = io.BytesIO()
        try:
            with Image.open(io.BytesIO(self._package.bytes_of(path) or b""), formats=[*_FORMATS.values()]) as image:
                if image.width * image.height > _MOST_PIXELS:
                    return None
                pixels = image.convert("RGBA")
        except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
            return None
        pixels.thumbnail(_LARGEST_SHOWN)
        pixels.save(saved, "PNG")
        return saved.getvalue()


def numbers_in(text: str) -> list[int]:
    """Of the pictures whose places the text holds."""
    return list(dict.fromkeys(map(int, _NUMBERED.findall(text))))
