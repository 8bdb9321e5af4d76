"""Keeps the compiled methods of dataclasses from one command to the next, as Python keeps compiled modules.

`dataclasses` writes each class's methods as source text, and compiles them at every start. With the library's two
hundred classes, that is a fifth of a small check. The code is looked up by its whole source, so it cannot be stale.
"""

import atexit
import dataclasses
import marshal
import os
import sys
from contextlib import suppress
from pathlib import Path
from types import CodeType
from typing import Any

# Beside the compiled modules, which are trusted already. Marshalled code suits only the Python that wrote it.
FILE = Path(__file__).with_name("__pycache__") / f"dataclasses.{sys.implementation.cache_tag}.{sys.hexversion:x}"


class CompiledSources:
    def __init__(self, file: Path) -> None:
        self.file = file
        self.has_grown = False
        try:
            self.code: dict[str, CodeType] = marshal.loads(file.read_bytes())
        except (OSError, EOFError, ValueError, TypeError):
            self.code = {}

    def exec(self, source: str, *namespaces: Any, **options: Any) -> None:
        if source not in self.code:
            self.code[source] = compile(source, "<string>", "exec", dont_inherit=True)
            self.has_grown = True
        exec(self.code[source], *namespaces, **options)

    def save(self) -> None:
        """Whole or not at all. Where the program's folder cannot be written to, it just starts more slowly."""
        if not self.has_grown:
            return
        draft = self.file.with_name(f"{self.file.name}.{os.getpid()}")
        with suppress(OSError):
            self.file.parent.mkdir(exist_ok=True)
            try:
                draft.write_bytes(marshal.dumps(self.code))
                draft.replace(self.file)
            finally:
                draft.unlink(missing_ok=True)


def keep_dataclass_methods() -> None:
    sources = CompiledSources(FILE)
    # A module's own name hides the built-in one. If a later Python has no use for `exec` there, this does nothing.
    vars(dataclasses)["exec"] = sources.exec
    atexit.register(sources.save)
