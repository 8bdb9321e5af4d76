"""The real documents, which are not ours to commit, and LibreOffice."""

import shutil
import subprocess
from pathlib import Path

import pytest

from calculations.documents.word.document import WordDocument
from calculations.documents.word.write import add_form

SHARED = Path(__file__).resolve().parents[3] / "shared"


def shared(path):
    """A file's name and contents."""
    file = SHARED / path
    if not file.exists():
        pytest.skip(f"../shared/{path} is not here")
    return file.name, file.read_bytes()


def write_form(answers, items, author, when, note=""):
    """A proposal form as the site exports it, with no site."""
    document = WordDocument(author, when)
    document.title("Modification Proposal Form")
    add_form(document, answers, items, note)
    return document.as_bytes()


def converted(data, suffix, folder):
    """A Word file as LibreOffice saves it in another format."""
    program = shutil.which("soffice") or pytest.skip("LibreOffice is not installed")
    (folder / "original.docx").write_bytes(data)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    words = [
        program,
        profile,
        "--headless",
        "--convert-to",
        suffix,
        "--outdir",
        folder / "out",
        folder / "original.docx",
    ]
    subprocess.run(words, check=True, capture_output=True, timeout=300)
    return (folder / "out" / f"original.{suffix}").read_bytes()
