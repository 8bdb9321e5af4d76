"""Files that never change, kept in Django's storage under their SHA-256."""

import hashlib
import os
import shutil
import tempfile
from io import BytesIO
from pathlib import Path
from typing import IO

from django.conf import settings
from django.core.files import File
from django.core.files.storage import FileSystemStorage, default_storage

from calculations.faults import Fault, Refusal

MISSING = Fault("A stored file is missing.", "Ask an administrator to restore it from a backup.")
_BLOCK = 1 << 20


def name_of(sha256: str) -> str:
    return f"evidence/{sha256[:2]}/{sha256}"


def digest_of(content: IO[bytes]) -> str:
    content.seek(0)
    digest = hashlib.sha256()
    while block := content.read(_BLOCK):
        digest.update(block)
    return digest.hexdigest()


def keep(content: IO[bytes]) -> str:
    """Store the content, once however often it is given, and return its SHA-256."""
    sha256 = digest_of(content)
    name = name_of(sha256)
    if not default_storage.exists(name):
        content.seek(0)
        if isinstance(default_storage, FileSystemStorage):
            _write_whole(content, Path(default_storage.path(name)))
        else:
            default_storage.save(name, File(content))
    return sha256


def keep_bytes(content: bytes) -> str:
    return keep(BytesIO(content))


def opened(sha256: str) -> IO[bytes]:
    try:
        return default_storage.open(name_of(sha256))
    except FileNotFoundError:
        raise Refusal(MISSING) from None


def local_path(sha256: str) -> Path:
    """A path to read. A file in shared storage is copied to this machine the first time."""
    if isinstance(default_storage, FileSystemStorage):
        return Path(default_storage.path(name_of(sha256)))
    path = Path(settings.HOME) / "cache" / name_of(sha256)
    if not path.exists():
        with opened(sha256) as content:
            _write_whole(content, path)
    return path


def damage(sha256: str) -> str:
    """What is wrong with a stored file, or nothing."""
    if not default_storage.exists(name_of(sha256)):
        return "is missing"
    with opened(sha256) as content:
        return "" if digest_of(content) == sha256 else "has been altered"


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
