"""Keeps the methods of dataclasses from one start of a command to the next, as Python keeps compiled modules.

At every start, `dataclasses` compiles each class's methods from source text, which is a fifth of a small check. They
are looked up by their whole source, so what is kept cannot be stale. This leans on that module's calling `exec`: where
a later Python does otherwise, nothing is kept and the start is slower.
"""

import dataclasses
import marshal
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from types import CodeType
from typing import Any

# Beside the compiled modules, which are trusted already. The code suits only the Python that made it.
FILE = Path(__file__).with_name("__pycache__") / f"kept.{sys.implementation.cache_tag}.{sys.hexversion:x}"
Kept = dict[str, CodeType]


@contextmanager
def reusing(file: Path = FILE) -> Iterator[None]:
    """For imports, before there are other threads. Nothing that is made from a user's files should be kept."""
    kept = _read(file)
    known = len(kept)
    # A module's own names hide the built-in ones.
    vars(dataclasses)["exec"] = partial(_exec, kept)
    try:
        yield
    finally:
        del vars(dataclasses)["exec"]
    if len(kept) > known:
        _write(file, kept)


def _exec(kept: Kept, source: str, *namespaces: Any, **options: Any) -> None:
    if source not in kept:
        kept[source] = compile(source, "<string>", "exec", dont_inherit=True)
    exec(kept[source], *namespaces, **options)


def _read(file: Path) -> Kept:
    try:
        return dict(marshal.loads(file.read_bytes()))
    except (OSError, EOFError, ValueError, TypeError):
        return {}


def _write(file: Path, kept: Kept) -> None:
    """Whole or not at all. Where the program's folder cannot be written to, it just starts more slowly."""
    draft = file.with_name(f"{file.name}.{os.getpid()}")
    with suppress(OSError, ValueError):
        file.parent.mkdir(exist_ok=True)
        try:
            draft.write_bytes(marshal.dumps(kept))
            draft.replace(file)
        finally:
            draft.unlink(missing_ok=True)
