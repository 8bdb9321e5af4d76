"""Files that never change, kept in Django's storage under their SHA-256."""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import IO

from django.conf import settings
from django.core.files import File
from django.core.files.storage import FileSystemStorage, default_storage

from calculations.faults import Fault, Place, Refusal

MISSING = Fault("A stored file is missing.", "Ask an administrator to restore it from a backup.")
ALTERED = Fault("A stored file has been altered, so it is not used.", MISSING.mend)
_BLOCK = 1 << 20


def name_of(sha256: str, folder: str = "") -> str:
    """Here and below, `folder` is for a file that belongs to one record. Any other is shared by all that name it."""
    return f"evidence/{folder or sha256[:2]}/{sha256}"


def digest_of(content: IO[bytes]) -> str:
    content.seek(0)
    digest = hashlib.sha256()
    while block := content.read(_BLOCK):
        digest.update(block)
    return digest.hexdigest()


def keep(content: IO[bytes], folder: str = "") -> str:
    """Store the content, once however often it is given, and return its SHA-256. It mends a damaged copy."""
    sha256 = digest_of(content)
    name = name_of(sha256, folder)
    if damage(sha256, folder):
        content.seek(0)
        if isinstance(default_storage, FileSystemStorage):
            _write_whole(content, Path(default_storage.path(name)))
        else:
            default_storage.delete(name)
            default_storage.save(name, File(content))
    return sha256


def keep_bytes(content: bytes, folder: str = "") -> str:
    return keep(BytesIO(content), folder)


def opened(sha256: str, folder: str = "") -> IO[bytes]:
    """Refuses a file that is not as it was stored."""
    try:
        content = default_storage.open(name_of(sha256, folder))
    except FileNotFoundError:
        raise Refusal(MISSING) from None
    if digest_of(content) != sha256:
        content.close()
        raise Refusal(ALTERED)
    content.seek(0)
    return content


def refuse_damage(sha256: str, name: str, folder: str = "") -> None:
    """Of the copy that this machine would read."""
    place = Place(file=name)
    try:
        with local_path(sha256, folder).open("rb") as content:
            intact = digest_of(content) == sha256
    except FileNotFoundError:
        raise Refusal(replace(MISSING, place=place)) from None
    if not intact:
        if not isinstance(default_storage, FileSystemStorage):
            local_path(sha256, folder).unlink()  # The next try takes a fresh copy.
        raise Refusal(replace(ALTERED, place=place))


def local_path(sha256: str, folder: str = "") -> Path:
    """A path to read. A file in shared storage is copied to this machine the first time."""
    if isinstance(default_storage, FileSystemStorage):
        return Path(default_storage.path(name_of(sha256, folder)))
    path = _cached(name_of(sha256, folder))
    if not path.exists():
        with opened(sha256, folder) as content:
            _write_whole(content, path)
    return path


def damage(sha256: str, folder: str = "") -> str:
    """What is wrong with a stored file, or nothing."""
    if not default_storage.exists(name_of(sha256, folder)):
        return "is missing"
    with default_storage.open(name_of(sha256, folder)) as content:
        return "" if digest_of(content) == sha256 else "has been altered"


def clear(folder: str, keeping: Collection[str] = ()) -> None:
    """Deletes a record's own files, whole or partial, but for those with these hashes."""
    directory = name_of("", folder)
    try:
        _, names = default_storage.listdir(directory)
    except FileNotFoundError:
        return
    for name in set(names).difference(keeping):
        default_storage.delete(directory + name)
        _cached(directory + name).unlink(missing_ok=True)
    if isinstance(default_storage, FileSystemStorage):
        with suppress(OSError):  # It is not empty.
            Path(default_storage.path(directory)).rmdir()


def _cached(name: str) -> Path:
    return Path(settings.HOME) / "cache" / name


def _write_whole(content: IO[bytes], path: Path) -> None:
    """Django writes in place, so a kill or a full disk would leave half a file under the whole one's hash."""
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor, partial = tempfile.mkstemp(dir=path.parent, suffix=".partial")
    try:
        with os.fdopen(descriptor, "wb") as target:
            shutil.copyfileobj(content, target, _BLOCK)
            target.flush()
            os.fsync(target.fileno())
        Path(partial).replace(path)
    finally:
        Path(partial).unlink(missing_ok=True)
