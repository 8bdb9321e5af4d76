"""Keeps what a command's imports compile from one start to the next, as Python keeps compiled modules.

At every start, `dataclasses` compiles each class's methods from source text, and `re` compiles each pattern. That was
a third of a small check. Both are looked up by their whole source, so what is kept cannot be stale. This leans on how
those two modules call their helpers: where a later Python does otherwise, nothing is kept and the start is slower.
"""

import _sre
import dataclasses
import marshal
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

# Beside the compiled modules, which are trusted already. The code suits only the Python that made it.
FILE = Path(__file__).with_name("__pycache__") / f"kept.{sys.implementation.cache_tag}.{sys.hexversion:x}"
Kept = dict[Any, Any]


@contextmanager
def reusing(file: Path = FILE) -> Iterator[None]:
    """For imports, before there are other threads. Nothing that is made from a user's files should be kept."""
    kept = _read(file)
    known = len(kept)
    patterns = getattr(re, "_compiler", None)
    with _replaced(dataclasses, "exec", partial(_exec, kept)):
        if patterns and hasattr(patterns, "compile"):
            with _replaced(patterns, "compile", partial(_pattern, kept, patterns.compile)):
                yield
        else:
            yield
    if len(kept) > known:
        _write(file, kept)


def _exec(kept: Kept, source: str, *namespaces: Any, **options: Any) -> None:
    if source not in kept:
        kept[source] = compile(source, "<string>", "exec", dont_inherit=True)
    exec(kept[source], *namespaces, **options)


def _pattern(kept: Kept, compile_afresh: Callable[..., Any], pattern: Any, flags: int = 0) -> Any:
    """`re` does its slow work in Python, and then gives `_sre.compile` plain numbers. Those are what is kept."""
    if type(pattern) is not str:
        return compile_afresh(pattern, flags)
    key, assemble = (pattern, int(flags)), _sre.compile
    if key in kept:
        return assemble(*kept[key])

    def assemble_and_keep(*arguments: Any) -> Any:
        kept[key] = [list(map(int, part)) if isinstance(part, list) else part for part in arguments]
        return assemble(*arguments)

    with _replaced(_sre, "compile", assemble_and_keep):
        return compile_afresh(pattern, flags)


@contextmanager
def _replaced(module: Any, name: str, stand_in: Any) -> Iterator[None]:
    """A built-in name such as `exec` can be replaced too, since a module's own names hide those."""
    names = vars(module)
    original = {name: names[name]} if name in names else {}
    names[name] = stand_in
    try:
        yield
    finally:
        del names[name]
        names.update(original)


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
