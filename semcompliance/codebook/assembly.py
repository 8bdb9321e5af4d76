"""From the rows of the codebook's tables to the library's register.

This imports nothing of Django, so that `check` can use it without starting the site.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from datetime import date
from typing import Any, TypeVar

from calculations.code.entries import DatedValue, Entry, Paragraph, Parameter, Reading, Scope, Term
from calculations.code.register import Baseline, Modification, Register
from calculations.code.subscripts import STANDARD, Subscript
from calculations.drafting import numbers

T = TypeVar("T", DatedValue, Scope, Subscript)
Rows = Callable[[str], Sequence[Any]]
"""Given a model's name, its rows in order of `id`, each with an attribute for each column."""


def register_of(rows: Rows) -> Register:
    # Versions come first: whatever one belongs to is then sure to be among the rows read after it.
    versions = rows("Version")
    options_left = {option.id for option in rows("Option") if option.state == "left"}
    amendments = rows("Amendment")
    baselines = rows("Baseline")
    names = {baseline.id: baseline.name for baseline in baselines}
    references = {amendment.id: amendment.reference for amendment in amendments}

    recorded: dict[int, list[Entry]] = defaultdict(list)
    drafted: dict[int, dict[str, Entry]] = defaultdict(dict)
    # An option's version of an entry takes the place of the main drafting's, so it comes later.
    for version in sorted(versions, key=lambda version: version.option_id or 0):
        if version.baseline_id:
            recorded[version.baseline_id].append(entry_of(version, names[version.baseline_id]))
        elif version.option_id not in options_left:
            drafted[version.amendment_id][version.identity] = entry_of(version, references[version.amendment_id])
    taken_in: dict[int | None, list[str]] = defaultdict(list)
    for amendment in amendments:
        taken_in[amendment.taken_in_id].append(amendment.reference)

    return Register(
        tuple(
            Baseline(baseline.name, baseline.published, tuple(taken_in[baseline.id]), tuple(recorded[baseline.id]))
            for baseline in baselines
        ),
        tuple(
            Modification(
                amendment.reference,
                names[amendment.drafted_on_id] if amendment.drafted_on_id else "",
                tuple(amendment.depends_on),
                tuple(drafted[amendment.id].values()),
                amendment.received,
                amendment.effective if amendment.approved else None,
                amendment.approved,
            )
            for amendment in amendments
        ),
        {unit_type.name: unit_type.long_name for unit_type in rows("UnitType")},
        subscripts_of(rows("Subscript")),
    )


def entry_of(row: Any, source: str = "") -> Entry:
    """`row` is a `Version`, or a plain row of its table with the `source` given."""
    source = source or row.source
    if row.kind == "parameter":
        values = tuple(map(_dated_value, row.dated_values or ()))
        return Parameter(row.identity, row.name, tuple(row.symbol.split()), values, source, row.blank, row.key)
    reading = Reading(row.reading, row.reading_reason, row.confirmed_on is not None) if row.reading else None
    if row.kind == "paragraph":
        scopes = tuple(_made(Scope, scope) for scope in row.applies_to or ())
        return Paragraph(
            row.identity,
            row.number,
            row.text,
            row.name,
            source,
            row.blank,
            row.summary,
            reading,
            scopes,
            row.placeholder,
            row.heading,
        )
    return Term(
        *(row.identity, row.name, row.text, source, row.blank, row.summary, reading),
        *(row.symbol, row.unit, row.value_kind, tuple(row.choices or ()), tuple(row.aliases or ())),
        *(row.topic, row.element),
        part=(numbers.parse(row.number) or numbers.Number()).part,
    )


def subscripts_of(rows: Iterable[Any]) -> tuple[Subscript, ...]:
    """The standard ones, until the register has been started."""
    names = [field.name for field in fields(Subscript)]
    return tuple(_made(Subscript, {name: getattr(row, name) for name in names}) for row in rows) or STANDARD


def _dated_value(stored: Mapping[str, Any]) -> DatedValue:
    days = {edge: date.fromisoformat(stored[edge]) for edge in ("start", "end") if stored.get(edge)}
    return _made(DatedValue, {**stored, **days})


def _made(kind: type[T], stored: Mapping[str, Any]) -> T:
    """As `from_plain` would make it. Loading that for these three classes would add a fifteenth to a small check."""
    return kind(**{field.name: _frozen(stored[field.name]) for field in fields(kind) if field.name in stored})


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
