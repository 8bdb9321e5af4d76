"""Reads the bundled register's YAML files."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any

import yaml

from calculations.code.entries import Entry, Paragraph, Parameter, Term, by_identity
from calculations.code.register import Baseline, Modification, Register
from calculations.faults import Fault, Place, Refusal, listed
from calculations.plain import from_plain, to_plain

Record = dict[str, Any]
_ROOT = Path(__file__).resolve().parents[2]
_IN_A_WHEEL = _ROOT / "semcompliance" / "bundled"
_FIXTURES = (_IN_A_WHEEL if _IN_A_WHEEL.is_dir() else _ROOT) / "fixtures"
FOLDER = _FIXTURES / "register"


@dataclass(frozen=True)
class BundledModification:
    record: Record
    """The file as written, for the facts of the proposal that the library has no use for."""
    changes: Mapping[str, tuple[Entry, ...]]
    """By the name of their option; the main drafting is under the empty name."""


@dataclass(frozen=True)
class Bundle:
    register: Register
    baselines: tuple[Record, ...]
    modifications: tuple[BundledModification, ...]


def bundled_register() -> Register:
    return read_bundle().register


@cache
def read_bundle(folder: Path = FOLDER) -> Bundle:
    code = _read(folder / "code.yaml")
    register = Register(_baselines(code["baselines"], folder), (), code["unit_types"])
    records = {path: _read(path) for path in (folder / "modifications").glob("*.yaml")}
    bundled = []
    # Each is drafted on a text that those received before it may have changed.
    for path in sorted(records, key=lambda path: records[path]["received"]):
        record = records[path]
        undrafted = Modification(
            record["id"],
            record["drafted_on"],
            tuple(record.get("depends_on", ())),
            received=record["received"],
            approved=record["proposal"].get("status") == "approved",
        )
        beneath = _with_modification(register, undrafted).before(undrafted.id)
        changes = _changes(record, dict(beneath.entries), path)
        entries = by_identity(chain.from_iterable(changes.values()))
        register = _with_modification(register, replace(undrafted, entries=tuple(entries.values())))
        bundled.append(BundledModification(record, changes))
    return Bundle(register, tuple(code["baselines"]), tuple(bundled))


def _baselines(records: list[Record], folder: Path) -> tuple[Baseline, ...]:
    """The first has every entry. A later one has only those that it restates."""
    first_entries = tuple(_first_entries(folder, records[0]["name"]))
    first_version = by_identity(first_entries)
    baselines: list[Baseline] = []
    for record in records:
        name = record["name"]
        entries = () if baselines else first_entries
        if restates := record.pop("restates", None):
            entries = tuple(_changed(first_version[change["identity"]], change, name, folder) for change in restates)
        baselines.append(Baseline(name, record.get("published"), tuple(record.get("takes_in", ())), entries))
    return tuple(baselines)


def _with_modification(register: Register, modification: Modification) -> Register:
    return replace(register, modifications=(*register.modifications, modification))


def read_calendar(folder: Path = FOLDER, baseline: str = "") -> list[Entry]:
    path = folder / "calendar.yaml"
    return [_entry(record, baseline, path) for record in _read(path)]


def _read(path: Path) -> Any:
    try:
        return yaml.load(path.read_text(encoding="utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except yaml.YAMLError as error:
        raise Refusal(Fault(f"This is not YAML: {error}", "Mend it at that line.", Place(path.name))) from None


def _first_entries(folder: Path, baseline: str) -> Iterable[Entry]:
    for path in [*sorted((folder / "paragraphs").glob("*.yaml")), folder / "glossary.yaml", folder / "parameters.yaml"]:
        yield from (_entry(record, baseline, path) for record in _read(path))
    yield from read_calendar(folder, baseline)


def _changes(record: Record, entries: dict[str, Entry], path: Path) -> dict[str, tuple[Entry, ...]]:
    """An option's changes are laid over the main drafting."""

    def drafted(changes: list[Record]) -> tuple[Entry, ...]:
        return tuple(_changed(entries.get(change["identity"]), change, record["id"], path) for change in changes)

    by_option = {"": drafted(record["changes"])}
    entries |= by_identity(by_option[""])
    for option, changes in record.get("options", {}).items():
        by_option[option] = drafted(changes)
    return by_option


def _changed(before: Entry | None, change: Record, source: str, path: Path) -> Entry:
    record = {**(to_plain(before) if before else {}), **change}
    for old, new in record.pop("replace", {}).items():
        if old not in record.get("text", ""):
            cause = f'The text of {change["identity"]} has no "{old}" to replace.'
            raise Refusal(Fault(cause, "Copy the words from the text that is being changed.", Place(path.name)))
        record["text"] = record["text"].replace(old, new)
    return _entry(record, source, path)


def _entry(record: Record, source: str, path: Path) -> Entry:
    kind = _kind_of(record)
    known = {field.name for field in fields(kind)}
    if unknown := sorted(record.keys() - known):
        cause = f"{record.get('identity')} has the unknown field {listed(unknown)}."
        raise Refusal(Fault(cause, f"Use only {listed(sorted(known))}.", Place(path.name)))
    record = {**record, "source": source, "summary": not record.get("blank")}
    if kind is Parameter:
        # `value: 5` is short for `rows: [[5]]`.
        record["values"] = [{"rows": [[value.get("value")]], **value} for value in record["values"]]
    else:
        record["text"] = record["text"].strip()
        if reading := record.get("reading"):
            record["reading"] = {**reading, "text": reading["text"].strip()}
    # YAML has already made dates of what the stored form has as text.
    return from_plain(kind, to_plain(record))


def _kind_of(record: Record) -> type[Entry]:
    if "number" in record:
        return Paragraph
    return Parameter if "symbols" in record else Term
