import os
from pathlib import Path
from typing import Any

from django.core.files import File
from django.core.files.storage import FileSystemStorage


class LocalStorage(FileSystemStorage):
    """A file is on the disk before the row that names it is written, so a power cut leaves no row without its file."""

    def _save(self, name: str, content: "File[Any]") -> str:
        name = super()._save(name, content)  # type: ignore[misc]
        with Path(self.path(name)).open("rb+") as saved:
            os.fsync(saved.fileno())
        return name
