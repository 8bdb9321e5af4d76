"""Writing to a terminal."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from calculations.progress import Progress

_QUIET_SECONDS = 0.5
_WIDTH = 60


def show(lines: Iterable[str]) -> None:
    """Leaves out control characters, so that a file's own text cannot drive the terminal."""
    text = "".join(each for each in "\n".join(lines) if each.isprintable() or each == "\n")
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))


@contextmanager
def progress() -> Iterator[Progress]:
    """One line that rewrites itself, for a person who is watching something that takes a while."""
    quiet_until, shown = time.monotonic() + _QUIET_SECONDS, ""

    def report(stage: str, fraction: float) -> None:
        nonlocal shown
        line = f"{stage}{f' {fraction:.0%}' if fraction else ''}".encode("ascii", "replace").decode()[:_WIDTH]
        if line != shown and line.isprintable() and time.monotonic() > quiet_until and sys.stderr.isatty():
            shown = line
            print(f"\r{line:{_WIDTH}}", end="", file=sys.stderr, flush=True)

    try:
        yield report
    finally:
        if shown:
            print(f"\r{'':{_WIDTH}}\r", end="", file=sys.stderr, flush=True)
