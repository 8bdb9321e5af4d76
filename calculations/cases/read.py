"""Takes a check's files through the stages of reading, to the engine's tables."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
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
from calculations.cases.interface import CaseFile, Cases, ColumnVocabulary, ReadOptions, Understood
from calculations.cases.load import load
from calculations.cases.plan import ReadingPlan, make_plan
from calculations.cases.source import SourceRows
from calculations.cases.spill import Spill
from calculations.cases.stack import Stacker
from calculations.cases.table import CaseTable, Form, Key
from calculations.code.keys import CASE
from calculations.cores import in_threads
from calculations.engine.index import distinct
from calculations.engine.tables import BLANK, Axis, Column, Rows, Tables
from calculations.engine.vector import Gap, Integers
from calculations.faults import Fault, Place, likely
from calculations.progress import Progress, unheard

SPILLED_BYTES = 384 * 2**20
"""The tables of files that come to more than this are kept on disk."""


def understand(
    files: Sequence[CaseFile], vocabulary: ColumnVocabulary, options: ReadOptions
) -> tuple[Sequence[Understood], Sequence[Fault]]:
    """How each column would be read, and the faults that the headers alone show. Never refuses."""
    findings = Findings()
    _zone(options, vocabulary, findings)
    plan = make_plan(files, vocabulary, options, findings, preview=True)
    settings.read_settings(options.set_values, plan.names, findings)
    return plan.columns, findings.faults


def read_cases(
    files: Sequence[CaseFile], vocabulary: ColumnVocabulary, options: ReadOptions, progress: Progress | None = None
) -> Cases:
    """Raises `Refusal`, with every fault that can be found without guessing past another."""
    findings = Findings()
    zone = _zone(options, vocabulary, findings)
    plan = make_plan(files, vocabulary, options, findings, preview=False)
    set_for_all = settings.read_settings(options.set_values, plan.names, findings)
    spill = Spill(to_disk=sum(file.path.stat().st_size for file in files if file.path.is_file()) > SPILLED_BYTES)
    tables = _load(plan, spill, findings, progress or unheard)
    keyless = axes.rows_as_cases(tables, findings)
    settings.apply_keys(set_for_all, tables, vocabulary, zone, findings)
    settings.apply_values(set_for_all, tables, findings)
    tables = _with_keys(tables, vocabulary, zone, spill, findings)
    for table in tables:
        damage.note_jumps(table, vocabulary, findings)
    endings.note_mixed(tables, findings)
    if not options.timezone:
        _note_report_times(tables, findings)
    period_is_pricing = pricing.settle(tables, vocabulary, findings)
    scales = axes.scales(tables, findings)
    restarts.renumber(tables, scales)
    if keyless and CASE not in scales:
        keyless.keys[CASE] = Key(Form.WHOLE, Coded(np.arange(keyless.size, dtype=np.int32), range(keyless.size)))
        scales[CASE] = axes.Scale(Axis(axes.RowLabels(keyless.numbers)), np.arange(keyless.size))
    stacker = Stacker(vocabulary.calendar, scales, spill, findings)
    for table in tables:
        if table.values and (table.keys or table.variable) and scales.keys() >= table.keys.keys():
            stacker.refuse_repeats(table)
    findings.refuse_any()
    columns = _columns([*tables, set_for_all.table()], stacker)
    findings.refuse_any()
    engine_tables = Tables(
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
    return Cases(engine_tables, *results, plan.columns, findings.notes, sources, spill)


def _zone(options: ReadOptions, vocabulary: ColumnVocabulary, findings: Findings) -> tzinfo:
    if not (name := options.timezone.strip()):
        return vocabulary.calendar.zone
    try:
        return ZoneInfo("UTC" if name.upper() == "UTC" else name)
    except (ValueError, LookupError, OSError):
        nearest = likely(name, available_timezones()) or vocabulary.calendar.zone.key
        findings.fault(f'There is no time zone "{name}".', f"Give one such as UTC or {nearest}.", Place())
        return vocabulary.calendar.zone


def _load(plan: ReadingPlan, spill: Spill, findings: Findings, progress: Progress) -> list[CaseTable]:
    def report(sheet: int, done: float) -> None:
        progress("Reading the files", (sheet + done) / len(plan.layouts))

    tables: list[CaseTable] = []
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


def _spilled(table: CaseTable, spill: Spill) -> CaseTable:
    if spill.to_disk:
        table.numbers = spill.array(table.numbers)
        codes = in_threads(spill.array, [cells.codes for cells in table.typed.values()])
        table.typed = {key: Coded(its, table.typed[key].values) for key, its in zip(table.typed, codes, strict=True)}
        table.values = dict(zip(table.values, in_threads(spill.vector, table.values.values()), strict=True))
    return table


def _with_keys(
    tables: Sequence[CaseTable], vocabulary: ColumnVocabulary, zone: tzinfo, spill: Spill, findings: Findings
) -> list[CaseTable]:
    """Leaves out any table with a key that cannot be read, whose rows would only seem to repeat."""
    readable = []
    for table in tables:
        if keys.read_keys(table, vocabulary, zone, findings):
            readable.append(table)
        spill.free_memory()
    return readable


def _note_report_times(tables: Sequence[CaseTable], findings: Findings) -> None:
    for table in tables:
        if table.headers.get(Meaning(Role.KEY, "period")) == "StartTime" and not table.layout.sheet.utc:
            text = "StartTime was read as local time where it has no offset. If it is from SEMO's XML, choose UTC."
            findings.note(text, table.place())


def _columns(tables: Sequence[CaseTable], stacker: Stacker) -> Mapping[Role, dict[str, Column]]:
    results: set[str] = set()
    for table in tables:
        results.update(meaning.name for meaning in table.values if meaning.is_result)
    holders = defaultdict(list)
    for table in tables:
        _share_tolerance(table, results)
        for meaning in table.values:
            holders[meaning].append(table)
    by_symbol: dict[tuple[Role, str], list[Column]] = defaultdict(list)
    for meaning, its_tables in holders.items():
        by_symbol[meaning.role, meaning.name] += stacker.columns(meaning, its_tables)
    columns: dict[Role, dict[str, Column]] = {role: {} for role in Role}
    for (role, symbol), (first, *others) in by_symbol.items():
        columns[role][symbol] = replace(first, others=tuple(others))
    return columns


def _share_tolerance(table: CaseTable, results: set[str]) -> None:
    """A tolerance bears on the results in its own table, or on all of them if that has none."""
    if (general := table.values.pop(TOLERANCE, None)) is None:
        return
    own = {meaning.name for meaning in table.values if meaning.is_result}
    is_an_inputs_rows = table.variable and table.values
    bears_on = own if own or is_an_inputs_rows else results
    for name in sorted(bears_on):
        meaning = Meaning(Role.TOLERANCE, name)
        table.headers.setdefault(meaning, table.headers[TOLERANCE])
        if (particular := table.values.setdefault(meaning, general)) is not general:
            # A result's own tolerance where it is filled in, and the general one elsewhere.
            rows = np.arange(table.size) + table.size * particular.has(Gap.MISSING)
            table.values[meaning] = concatenate([particular, general]).take(rows)


def _links(tables: Sequence[CaseTable], stacker: Stacker) -> list[Rows]:
    by_keys = defaultdict(list)
    for table in tables:
        if not table.values:
            by_keys[frozenset(table.keys)].append(table)
    return [stacker.link(alike) for alike in by_keys.values()]


def _headed(tables: Sequence[CaseTable], vocabulary: ColumnVocabulary, stacker: Stacker) -> dict[str, Integers]:
    """A column headed v, rather than unit, says that its units are Supplier Units."""
    members = defaultdict(list)
    for table in tables:
        for key in table.keys:
            letter = table.headers.get(Meaning(Role.KEY, key), "").strip()
            if letter in (twin.letter for twin in vocabulary.keys.twins(key)):
                members[letter].append(stacker.rows(table).keys[key])
    named = {letter: distinct(np.concatenate(parts)) for letter, parts in members.items()}
    return {letter: its_members[its_members != BLANK] for letter, its_members in named.items()}


def _source(table: CaseTable, stacker: Stacker) -> SourceRows:
    layout = table.layout
    results = tuple(dict.fromkeys(meaning.name for meaning in table.values if meaning.is_result))
    labels = frozenset(field.column for field in layout.keys)
    rows = stacker.rows(table)
    return SourceRows(layout.sheet, layout.header, layout.is_long, table.numbers, rows, results, labels, table.notation)
