"""Keeps what imports compile from one start of a command to the next, as Python keeps compiled modules.

At every start, `dataclasses` compiles each class's methods from source text, and `re` compiles each pattern. Each
takes about a tenth of a second. Both are looked up by their whole source, so what is kept cannot be stale.

This leans on how those two modules work inside. Where a later Python does otherwise, nothing is kept and the start is
slower.
"""

import dataclasses
import marshal
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

# Beside the compiled modules, which are trusted already. The code suits only the Python that made it.
FILE = Path(__file__).with_name("__pycache__") / f"kept.{sys.implementation.cache_tag}.{sys.hexversion:x}"
Kept = dict[object, Any]
"""The code of each method by its source, and the program of each pattern by its text and flags."""


@contextmanager
def reusing(file: Path = FILE) -> Iterator[None]:
    """For imports, before there are other threads. Nothing that is made from a user's files should be kept."""
    kept = _read(file)
    known = len(kept)
    with _reusing_methods(kept), _reusing_patterns(kept):
        yield
    if len(kept) > known:
        _write(file, kept)


@contextmanager
def _reusing_methods(kept: Kept) -> Iterator[None]:
    # A module's own names hide the built-in ones.
    vars(dataclasses)["exec"] = partial(_exec, kept)
    try:
        yield
    finally:
        del vars(dataclasses)["exec"]


def _exec(kept: Kept, source: str, *namespaces: Any, **options: Any) -> None:
    if source not in kept:
        kept[source] = compile(source, "<string>", "exec", dont_inherit=True)
    exec(kept[source], *namespaces, **options)


@contextmanager
def _reusing_patterns(kept: Kept) -> Iterator[None]:
    """`re` turns a pattern into a program in Python, which is slow, and hands that to its matcher, `_sre`."""
    compiler: Any = getattr(re, "_compiler", None)
    if not hasattr(compiler, "_sre"):
        yield
        return
    compile_afresh, matcher = compiler.compile, compiler._sre

    def compile_once(pattern: Any, flags: int = 0) -> Any:
        if not isinstance(pattern, str):
            return compile_afresh(pattern, flags)
        # From Python 3.13, "no flags" can be a zero of a class of its own, which `marshal` cannot write.
        flags = int(flags)
        if (pattern, flags) not in kept:
            compiler._sre = SimpleNamespace(**vars(matcher) | {"compile": _as_plain_values})
            try:
                kept[pattern, flags] = compile_afresh(pattern, flags)
            finally:
                compiler._sre = matcher
        return matcher.compile(*kept[pattern, flags])

    compiler.compile = compile_once
    try:
        yield
    finally:
        compiler.compile = compile_afresh


def _as_plain_values(*arguments: Any) -> tuple[Any, ...]:
    """The program's instructions are numbers with names, which `marshal` cannot write."""
    return tuple(list(map(int, argument)) if isinstance(argument, list) else argument for argument in arguments)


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
