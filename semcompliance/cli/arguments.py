"""What is typed on a command line, read with messages for people."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path

from calculations.faults import Fault, Place, Refusal


def day(flag: str, typed: str | None) -> date | None:
    if typed is None:
        return None
    for pattern in ("%Y-%m-%d", "%d/%m/%Y", "%d-%m-%Y", "%d.%m.%Y", "%d %B %Y", "%d %b %Y"):
        with suppress(ValueError):
            return datetime.strptime(typed.strip(), pattern).date()
    raise Refusal(Fault(f'{flag} "{typed}" is not a date.', "Write it as 2024-02-03, or day first as 03/02/2024."))


def pairs(flag: str, typed: Iterable[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for each in typed:
        name, sign, value = (part.strip() for part in each.rpartition("="))
        if not sign or not name:
            raise Refusal(Fault(f'{flag} "{each}" is not a name and a value.', f'Write it as {flag} "NAME=VALUE".'))
        if found.setdefault(name, value) != value:
            raise Refusal(Fault(f'{flag} gives {name} as both "{found[name]}" and "{value}".', "Keep one of them."))
    return found


def document(path: Path) -> bytes:
    from calculations.documents.formats import refuse_if_oversized

    try:
        refuse_if_oversized(path.name, path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        cause = f"The file cannot be read: {_reason(error)}."
        raise Refusal(Fault(cause, "Check its name and folder.", Place(str(path)))) from None


def write(path: Path, data: bytes) -> None:
    try:
        path.write_bytes(data)
    except OSError as error:
        cause = f"The file cannot be written: {_reason(error)}."
        raise Refusal(Fault(cause, "Close it if it is open, or choose another.", Place(str(path)))) from None


def _reason(error: OSError) -> str:
    return (error.strerror or "no reason given").lower()
