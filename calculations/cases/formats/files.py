"""Tells a file's format from its content, since names are often wrong, and opens it."""

import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath
from typing import IO
from zipfile import BadZipFile, ZipFile

from calculations.cases import limits
from calculations.cases.formats import delimited, text
from calculations.cases.formats.lengths import with_period_length
from calculations.cases.formats.sheet import ByteSource, Sheet
from calculations.cases.formats.workbook import SAVE_AS_CSV
from calculations.cases.interface import CaseFile
from calculations.faults import Fault, Place, Refusal

_CASE_SUFFIXES = (
    ".csv",
    ".tsv",
    ".txt",
    ".xlsx",
    ".xlsm",
    ".xlsb",
    ".xls",
    ".ods",
    ".xml",
    ".json",
    ".jsonl",
    ".parquet",
)
_WEB_PAGE = re.compile(r"<(?:!doctype html|html|meta (?:http-equiv|charset)|tr|td|th)\b", re.IGNORECASE)
_OTHER_KINDS = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a gzip archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
    b"{\\rtf": "a document",
}
_DAMAGE = (OSError, EOFError, ValueError, ArithmeticError, LookupError, SyntaxError, BadZipFile, zlib.error)


def sheets_in(file: CaseFile, recognise: delimited.Recognise) -> list[Sheet]:
    try:
        source = ByteSource(file.name, file.path.stat().st_size, lambda: file.path.open("rb"))
        file.path.open("rb").close()
    except OSError as error:
        cause = f"The file cannot be opened: {(error.strerror or 'no reason given').lower()}."
        raise Refusal(Fault(cause, "Check its name and where it is.", Place(file.name))) from None
    limits.enforce_size(source.size, limits.FILE_BYTES, "The file", source.place)
    return [with_period_length(sheet) for sheet in _sheets(source, recognise, zipped=False)]


@contextmanager
def damage_refused(file: str) -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, NotImplementedError) as error:
        cause = "The file is damaged or cut short, and cannot be read."
        raise Refusal(Fault(cause, "Save or download it again, or save the cases as CSV.", Place(file))) from error


def _sheets(source: ByteSource, recognise: delimited.Recognise, zipped: bool) -> list[Sheet]:
    with damage_refused(source.name):
        with source.open() as stream:
            start = stream.read(512)
        if kind := next((kind for mark, kind in _OTHER_KINDS.items() if start.startswith(mark)), None):
            raise _not_cases(kind, source)
        if start.startswith((b"PK\3\4", b"PK\5\6")):
            return _archive(source, recognise, zipped)
        if start.startswith(b"PAR1\x15"):
            from calculations.cases.formats import parquet

            return [parquet.read(source)]
        return _structured(source, start) or [delimited.read(source, recognise)]


def _structured(source: ByteSource, start: bytes) -> list[Sheet] | None:
    opening = start.decode(text.wide_encoding(start) or "utf-8-sig", "replace").lstrip()
    largest = limits.FILE_BYTES
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        from calculations.cases.formats.xls import read

        largest = limits.WHOLE_FILE_BYTES
    elif opening.startswith("<") and _WEB_PAGE.search(opening):
        from calculations.cases.formats.web_page import read

        largest = limits.WHOLE_FILE_BYTES
    elif re.match(r"<[?!A-Za-z_]", opening):
        from calculations.cases.formats.reports import read
    elif re.match(r'\{\s*["}]|\[\s*[{\[\]]', opening) or (opening and source.name.lower().endswith(".json")):
        from calculations.cases.formats.json_ import read
    else:
        return None
    limits.enforce_size(source.size, largest, "The file", source.place, "Save the cases as CSV.")
    return read(source)


def _archive(source: ByteSource, recognise: delimited.Recognise, zipped: bool) -> list[Sheet]:
    with source.open() as stream, ZipFile(stream) as archive:
        members = archive.infolist()
        limits.enforce(len(members), limits.ZIP_MEMBERS, "files inside", source.place)
        if any(member.flag_bits & 1 for member in members):
            raise Refusal(Fault("The file is protected by a password.", "Save a copy without one.", source.place))
        names = {member.filename.replace("\\", "/") for member in members}
        # The sizes can be trusted, because zipfile gives no more than a member declares.
        size = sum(member.file_size for member in members)
        if "xl/workbook.xml" in names:
            from calculations.cases.formats.xlsx import read
        elif "xl/workbook.bin" in names:
            from calculations.cases.formats.xlsb import read
        elif {"mimetype", "content.xml"} <= names:
            from calculations.cases.formats.ods import read
        elif "[Content_Types].xml" in names:
            raise _not_cases("an Office file, but not a workbook", source)
        elif zipped:
            raise Refusal(Fault("This is a zip file inside a zip file.", "Unzip the outer one.", source.place))
        else:
            limits.enforce_size(size, limits.UNZIPPED_BYTES, "Unzipped, the file", source.place)
            return _members(source, archive, recognise)
        limits.enforce_size(size, limits.WHOLE_FILE_BYTES, "Unzipped, the workbook", source.place, SAVE_AS_CSV)
        return read(source, archive)


def _members(source: ByteSource, archive: ZipFile, recognise: delimited.Recognise) -> list[Sheet]:
    sheets: list[Sheet] = []
    faults: list[Fault] = []
    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        path, name = PurePosixPath(member.filename), f"{source.name}/{member.filename}"
        if member.is_dir() or path.name.startswith((".", "~$")) or "__MACOSX" in path.parts:
            continue
        if path.suffix.lower() not in (*_CASE_SUFFIXES, ".zip"):
            sheets.append(Sheet(name, "", [], packed=True))
            continue
        # A small member is kept, since opening an archive of many reports again for each would take hours.
        small = member.file_size < limits.MB
        opener = partial(io.BytesIO, archive.read(member)) if small else partial(_open_member, source, member.filename)
        try:
            its_sheets = _sheets(ByteSource(name, member.file_size, opener), recognise, zipped=True)
        except Refusal as refusal:
            faults += refusal.faults
        else:
            sheets += [replace(sheet, packed=True) for sheet in its_sheets]
    if faults:
        raise Refusal(*faults)
    return sheets


@contextmanager
def _open_member(source: ByteSource, name: str) -> Iterator[IO[bytes]]:
    with source.open() as stream, ZipFile(stream) as archive, archive.open(name) as member:
        yield member


def _not_cases(kind: str, source: ByteSource) -> Refusal:
    return Refusal(Fault(f"The file is {kind}.", "Save the cases as CSV or XLSX, zipped if need be.", source.place))
