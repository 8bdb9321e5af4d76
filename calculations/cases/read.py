"""Testers' files in; the engine's tables out."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import tzinfo
from functools import partial
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from calculations.cases import axes, damage, endings, keys, pricing, restarts, settings
from calculations.cases.cells.coded import Coded
from calculations.cases.cells.vectors import concatenate
from calculations.cases.findings import Findings
from calculations.cases.headers.meaning import TOLERANCE, Meaning, Role
from calculations.cases.interface import CaseFile, Cases, ReadOptions, Understood, Vocabulary
from calculations.cases.load import load
from calculations.cases.plan import Plan, make_plan
from calculations.cases.source import SourceRows
from calculations.cases.spill import Spill
from calculations.cases.stack import Stacker
from calculations.cases.table import Form, Key, Table
from calculations.code.keys import CASE
from calculations.engine.index import distinct
from calculations.engine.tables import BLANK, Axis, Column, Rows, Tables
from calculations.engine.vector import Gap, Integers
from calculations.faults import Fault, Place, likely

Progress = Callable[[str, float], None]
SPILLED_BYTES = 384 * 2**20
"""The tables of files that come to more than this are kept on disk."""


def understand(
    files: Sequence[CaseFile], vocabulary: Vocabulary, options: ReadOptions
) -> tuple[Sequence[Understood], Sequence[Fault]]:
    """How each column would be read, and the faults that the headers alone show. Never refuses."""
    findings = Findings()
    _zone(options, vocabulary, findings)
    plan = make_plan(files, vocabulary, options, findings, preview=True)
    settings.read_settings(options.set_values, plan.names, findings)
    return plan.columns, findings.faults


def read_cases(
    files: Sequence[CaseFile], vocabulary: Vocabulary, options: ReadOptions, progress: Progress | None = None
) -> Cases:
    """Raises `Refusal`, with every fault that can be found without guessing past another."""
    findings = Findings()
    zone = _zone(options, vocabulary, findings)
    plan = make_plan(files, vocabulary, options, findings, preview=False)
    fixed = settings.read_settings(options.set_values, plan.names, findings)
    spill = Spill(to_disk=sum(file.path.stat().st_size for file in files if file.path.is_file()) > SPILLED_BYTES)
    tables = _load(plan, spill, findings, progress or (lambda stage, fraction: None))
    numbered = axes.rows_as_cases(tables, findings)
    settings.apply_keys(fixed, tables, vocabulary, zone, findings)
    settings.apply_values(fixed, tables, findings)
    tables = _with_keys(tables, vocabulary, zone, spill, findings)
    for table in tables:
        damage.note_jumps(table, vocabulary, findings)
    endings.note_mixed(tables, findings)
    if not options.timezone:
        _note_report_times(tables, findings)
    period_is_pricing = pricing.settle(tables, vocabulary, findings)
    scales = axes.scales(tables, findings)
    restarts.renumber(tables, scales)
    if numbered and CASE not in scales:
        numbered.keys[CASE] = Key(Form.WHOLE, Coded(np.arange(numbered.size, dtype=np.int32), range(numbered.size)))
        scales[CASE] = axes.Scale(Axis(axes.RowLabels(numbered.numbers)), np.arange(numbered.size))
    stacker = Stacker(vocabulary.calendar, scales, spill, findings)
    for table in tables:
        if table.values and (table.keys or table.variable) and scales.keys() >= table.keys.keys():
            stacker.refuse_repeats(table)
    findings.refuse_any()
    columns = _columns([*tables, fixed.table()], stacker)
    findings.refuse_any()
    found = Tables(
        vocabulary.calendar_for(period_is_pricing),
        {key: scale.axis for key, scale in scales.items()},
        columns[Role.INPUT],
        columns[Role.OPENING],
        columns[Role.SET],
        _links(tables, stacker),
        columns[Role.END],
        period_is_pricing,
        _headed(tables, vocabulary, stacker),
    )
    results = (columns[Role.EXPECTED], columns[Role.SYSTEM], columns[Role.TOLERANCE])
    sources = [_source(table, stacker) for table in tables]
    spill.free_memory()
    return Cases(found, *results, plan.columns, findings.notes, sources, spill)


def _zone(options: ReadOptions, vocabulary: Vocabulary, findings: Findings) -> tzinfo:
    if not (name := options.timezone.strip()):
        return vocabulary.calendar.zone
    try:
        return ZoneInfo("UTC" if name.upper() == "UTC" else name)
    except (ValueError, LookupError, OSError):
        nearest = likely(name, available_timezones()) or vocabulary.calendar.zone.key
        findings.fault(f'There is no time zone "{name}".', f"Give one such as UTC or {nearest}.", Place())
        return vocabulary.calendar.zone


def _load(plan: Plan, spill: Spill, findings: Findings, progress: Progress) -> list[Table]:
    def report(sheet: int, done: float) -> None:
        progress("Reading the files", (sheet + done) / len(plan.layouts))

    tables: list[Table] = []
    for at, layout in enumerate(plan.layouts):
        with findings.gathering():
            loaded = load(layout, plan.names.vocabulary, findings, partial(report, at))
            tables += [_spilled(table, spill) for table in loaded]
            damage.note_shape(layout, findings)
    for table in tables:
        keys.drop_blank_keys(table, findings)
        damage.note_gaps(table, findings)
        spill.free_memory()
    return tables


def _spilled(table: Table, spill: Spill) -> Table:
    table.numbers = spill.array(table.numbers)
    table.typed = {key: Coded(spill.array(cells.codes), cells.values) for key, cells in table.typed.items()}
    table.values = {meaning: spill.vector(values) for meaning, values in table.values.items()}
    return table


def _with_keys(
    tables: Sequence[Table], vocabulary: Vocabulary, zone: tzinfo, spill: Spill, findings: Findings
) -> list[Table]:
    """Leaves out any table with a key that cannot be read, whose rows would only seem to repeat."""
    readable = []
    for table in tables:
        if keys.read_keys(table, vocabulary, zone, findings):
            readable.append(table)
        spill.free_memory()
    return readable


def _note_report_times(tables: Sequence[Table], findings: Findings) -> None:
    for table in tables:
        if table.headers.get(Meaning(Role.KEY, "period")) == "StartTime" and not table.layout.sheet.utc:
            text = "StartTime was read as local time where it has no offset. If it is from SEMO's XML, choose UTC."
            findings.note(text, table.place())


def _columns(tables: Sequence[Table], stacker: Stacker) -> Mapping[Role, dict[str, Column]]:
    results = {meaning.name for table in tables for meaning in table.values if meaning.is_result}
    holders = defaultdict(list)
    for table in tables:
        _share_tolerance(table, results)
        for meaning in table.values:
            holders[meaning].append(table)
    columns: dict[Role, dict[str, list[Column]]] = {role: {} for role in Role}
    for meaning, each in holders.items():
        columns[meaning.role].setdefault(meaning.name, []).extend(stacker.columns(meaning, each))
    return {
        role: {symbol: replace(first, others=tuple(others)) for symbol, (first, *others) in by_symbol.items()}
        for role, by_symbol in columns.items()
    }


def _share_tolerance(table: Table, results: set[str]) -> None:
    """A tolerance bears on the results in its own table, or on all of them if that has none."""
    if (general := table.values.pop(TOLERANCE, None)) is None:
        return
    own = {meaning.name for meaning in table.values if meaning.is_result}
    for name in sorted(own or (() if table.variable and table.values else results)):
        meaning = Meaning(Role.TOLERANCE, name)
        table.headers.setdefault(meaning, table.headers[TOLERANCE])
        if (particular := table.values.setdefault(meaning, general)) is not general:
            rows = np.arange(table.size) + table.size * particular.has(Gap.MISSING)
            table.values[meaning] = concatenate([particular, general]).take(rows)


def _links(tables: Sequence[Table], stacker: Stacker) -> list[Rows]:
    by_keys = defaultdict(list)
    for table in tables:
        if not table.values:
            by_keys[frozenset(table.keys)].append(table)
    return [stacker.link(each) for each in by_keys.values()]


def _headed(tables: Sequence[Table], vocabulary: Vocabulary, stacker: Stacker) -> dict[str, Integers]:
    """A column headed v, rather than unit, says that its units are Supplier Units."""
    members = defaultdict(list)
    for table in tables:
        for key in table.keys:
            letter = table.headers.get(Meaning(Role.KEY, key), "").strip()
            if letter in (twin.letter for twin in vocabulary.keys.twins(key)):
                members[letter].append(stacker.rows(table).keys[key])
    named = {letter: distinct(np.concatenate(parts)) for letter, parts in members.items()}
    return {letter: its_members[its_members != BLANK] for letter, its_members in named.items()}


def _source(table: Table, stacker: Stacker) -> SourceRows:
    layout = table.layout
    results = tuple(dict.fromkeys(meaning.name for meaning in table.values if meaning.is_result))
    labels = frozenset(each.column for each in layout.keys)
    rows = stacker.rows(table)
    return SourceRows(layout.sheet, layout.header, layout.is_long, table.numbers, rows, results, labels, table.notation)
