"""Whether what is stored is still what was stored."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

from django.core.files.storage import default_storage

from semcompliance.imports.models import Import
from semcompliance.modifications.models import Attachment
from semcompliance.oracles import evidence, replay
from semcompliance.oracles.models import Run, StoredFile
from semcompliance.reports.models import IssuedReport


@dataclass(frozen=True)
class Checked:
    what: str
    differences: list[str]


def files() -> Iterator[Checked]:
    """Every file that a record names, against the SHA-256 in the record."""
    damage = cache(_damage)
    for what, name, sha256 in _named_files():
        found = damage(name, sha256)
        yield Checked(what, [f"The stored file {name} {found}."] if found else [])


def runs(numbers: Iterable[int]) -> Iterator[Checked]:
    """Each run, worked out again from the files and the register that it pinned."""
    for number in numbers:
        run = Run.objects.get(pk=number)
        try:
            differences = replay.verify(run)
        except Exception as error:
            # One damaged record must not hide the state of the rest.
            differences = [f"It cannot be replayed ({type(error).__name__}: {error})."]
        yield Checked(str(run), differences)


def _named_files() -> Iterator[tuple[str, str, str]]:
    for name, sha256 in StoredFile.objects.values_list("name", "sha256"):
        yield f"Upload {name}", evidence.name_of(sha256), sha256
    for number, *hashes in Run.objects.values_list("pk", "register_sha256", "rows_sha256", "leading_sha256"):
        for part, sha256 in zip(["Pinned register", "Results", "Index of the results"], hashes, strict=True):
            if sha256:
                yield f"{part} of run {number}", evidence.name_of(sha256), sha256
    for name, sha256 in IssuedReport.objects.values_list("filename", "sha256"):
        yield f"Issued report {name}", evidence.name_of(sha256), sha256
    for name, of, stored, sha256 in Attachment.objects.values_list("name", "modification__reference", "file", "sha256"):
        yield f"Attachment {name} of {of}", stored, sha256
    for name, stored, sha256 in Import.objects.values_list("name", "file", "sha256"):
        yield f"Imported file {name}", stored, sha256


def _damage(name: str, sha256: str) -> str:
    try:
        with default_storage.open(name) as content:
            digest = hashlib.sha256()
            for chunk in content.chunks():
                digest.update(chunk)
    except FileNotFoundError:
        return "is missing"
    except OSError as error:
        return f"cannot be read: {error.strerror or error}"
    return "" if digest.hexdigest() == sha256 else "has been altered"
