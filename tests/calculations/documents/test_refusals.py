import io
import zipfile

import pytest

from calculations.documents import formats
from calculations.documents.read import read_proposal
from calculations.documents.word import package
from calculations.faults import Refusal
from tests.support.word import NAMES, docx, levy_form, p

OLD_OFFICE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


def zipped(**files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(f"word/{name}.xml", content)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("name", "data", "said"),
    [
        ("cut.docx", levy_form()[:900], "damaged"),
        ("broken.docx", zipped(document="<w:document"), "damaged"),
        ("entity.docx", zipped(document=f'<!DOCTYPE d [<!ENTITY e "x">]><w:document {NAMES}/>'), "damaged"),
        ("renamed.docx", b"Just text", "not what its name says"),
        ("locked.docx", OLD_OFFICE + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        ("old.doc", OLD_OFFICE, "old format"),
        ("old.docx", b"{\\rtf1 text}", "old format"),
        ("book.xlsx", zipped(workbook="<a/>"), "not a Word document"),
        ("empty.docx", docx(p("")), "no text"),
        ("empty.txt", b"", "no text"),
        ("photo.png", b"\x89PNG\r\n\x1a\n\0\0", "not a document"),
        ("open.md", b"F.1.2.3 " + b"{--a " * 21, "never end"),
        ("cut.pdf", b"%PDF-1.7\nnothing more", "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_is_refused_by_name(name, data, said):
    with pytest.raises(Refusal) as refusal:
        read_proposal(name, data)
    assert str(refusal.value).startswith(f"{name}: ")
    assert said in str(refusal.value)


def test_an_oversized_file_is_refused(monkeypatch):
    monkeypatch.setattr(formats, "LARGEST_FILE", 2**20)
    with pytest.raises(Refusal, match="larger than 1 MB"):
        read_proposal("long.txt", b"a" * (2**20 + 1))


def test_a_small_file_that_unpacks_to_too_much_is_refused(monkeypatch):
    monkeypatch.setattr(package, "LARGEST_PART", 2**20)
    with pytest.raises(Refusal, match="unpacks to more than 1 MB"):
        read_proposal("long.docx", docx(p("a" * 2**20)))
