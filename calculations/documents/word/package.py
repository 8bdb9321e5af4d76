"""The zip archive round an Office file's XML."""

import io
import posixpath
import re
import zipfile
import zlib

from lxml import etree

from calculations.documents.word.xml import Element
from calculations.faults import Fault, Place, Refusal

LARGEST_PART = 100 * 2**20
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError, OSError)
_STRICT_NAME = re.compile(rb"purl\.oclc\.org/ooxml/(wordprocessingml|officeDocument)/")


class Package:
    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self._unpacked: dict[str, int] = {}
        """The size of each part that has been asked for."""
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE:
            raise self.damaged() from None

    def bytes_of(self, path: str) -> bytes | None:
        if path not in self._archive.NameToInfo:
            return None
        self._unpacked[path] = self._archive.getinfo(path).file_size
        if sum(self._unpacked.values()) > LARGEST_PART:
            cause = f"The file is too large: its text unpacks to more than {LARGEST_PART // 2**20} MB."
            raise Refusal(Fault(cause, "Split it into chapters, and import each.", Place(self.name)))
        try:
            with self._archive.open(path) as file:
                return file.read(LARGEST_PART)
        except _DAMAGE:
            raise self.damaged() from None

    def part(self, path: str) -> Element | None:
        if (data := self.bytes_of(path)) is None:
            return None
        data = _STRICT_NAME.sub(rb"schemas.openxmlformats.org/\1/2006/", data)
        try:
            root = etree.fromstring(data, etree.XMLParser(resolve_entities=False, remove_comments=True))
        except (etree.XMLSyntaxError, ValueError):
            raise self.damaged() from None
        # Office never writes a document type, and the entities that one declares would be left out of the text.
        if root.getroottree().docinfo.doctype:  # type: ignore[union-attr]
            raise self.damaged()
        return root

    def related(self, path: str, kind: str) -> dict[str, str]:
        """The parts of one kind that a part refers to, by the ID of the reference."""
        folder, name = posixpath.split(path)
        references = self.part(posixpath.join(folder, "_rels", f"{name}.rels"))
        return {
            reference.get("Id", ""): posixpath.normpath(posixpath.join(folder, reference.get("Target", ""))).lstrip("/")
            for reference in ([] if references is None else references)
            if reference.get("Type", "").endswith(f"/{kind}")
        }

    @property
    def main(self) -> str:
        return next(iter(self.related("", "officeDocument").values()), "word/document.xml")

    def beside_main(self, kind: str) -> Element | None:
        return self.part(next(iter(self.related(self.main, kind).values()), f"word/{kind}.xml"))

    def damaged(self) -> Refusal:
        mend = "Open it in Word, save a new copy as a Word Document (.docx), and import that."
        return Refusal(Fault("The file is damaged, so it cannot be read.", mend, Place(self.name)))
