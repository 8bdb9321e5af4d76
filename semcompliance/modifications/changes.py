"""What a modification's drafting changes, part by part."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from calculations.code.register import Register
from calculations.plain import from_plain, to_plain
from semcompliance.codebook.comparison import Change, in_order
from semcompliance.codebook.models import Option, Version
from semcompliance.codebook.rows import entry_of
from semcompliance.modifications.models import Modification


@dataclass(frozen=True)
class Part:
    """The main drafting, or an option. An option's changes are shown against the main drafting."""

    option: Option | None
    changes: tuple[tuple[Change, Version | None], ...]


def parts_of(modification: Modification, register: Register) -> list[Part]:
    """The main drafting comes first, even when it is empty."""
    beneath = dict(register.before(modification.reference).entries)
    versions = list(modification.versions.select_related("reading_by", "confirmed_by", "amendment"))
    parts = []
    for option in [None, *modification.options.all()]:
        drafted = [(entry_of(each), each) for each in versions if each.option_id == (option.pk if option else None)]
        drafted.sort(key=lambda pair: in_order(pair[0]))
        parts.append(Part(option, tuple((Change(beneath.get(entry.identity), entry), each) for entry, each in drafted)))
        if option is None:
            beneath |= {entry.identity: entry for entry, _ in drafted}
    return parts


def to_kept(parts: Sequence[Part]) -> list[dict[str, Any]]:
    return [
        {"option": str(part.option or ""), "changes": [to_plain(change) for change, _ in part.changes]}
        for part in parts
    ]


def from_kept(kept: list[dict[str, Any]]) -> list[Part]:
    return [
        Part(
            Option(name=part["option"]) if part["option"] else None,
            tuple((from_plain(Change, change), None) for change in part["changes"]),
        )
        for part in kept
    ]
