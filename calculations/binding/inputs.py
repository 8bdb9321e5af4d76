"""Lays an input's table against the subscripts that a formula reads it with.

A table may lack some of them, and then holds for every member. It may also have spare keys. A spare key that is bound
at that point is simply looked up. One that is not must make no difference to the value, or is left for the formula's
readers to bind.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from calculations.binding.scope import FormulaScope
from calculations.binding.survey import Survey
from calculations.binding.variables import Era
from calculations.code.keys import FROM, INSTANT, SPAN, TO, UNIT_TYPE
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.frames import Frame, alike, positions, stack
from calculations.engine.plan import ERA, Coordinate, Read
from calculations.engine.sources import Clash, Source
from calculations.engine.tables import BLANK, OPEN, Column
from calculations.engine.vector import Gap, Vector
from calculations.faults import Fault, Place, Refusal, listed


def source_of(survey: Survey, name: str, columns: Sequence[Column], own: Collection[str]) -> Source:
    """One table of all the columns that supply a variable whose subscripts are `own`."""

    def as_one_table() -> Source:
        parts = [_without_blanks(survey, column_source(survey, name, column), own) for column in columns]
        return _checked(parts[0] if len(parts) == 1 else _stacked(survey, parts, own))

    return survey.once((tuple(columns), frozenset(own)), as_one_table)


def column_source(survey: Survey, name: str, column: Column) -> Source:
    def place(row: int) -> Place:
        return replace(column.rows.place(row), column=column.header) if not column.everywhere else Place()

    return Source(name, survey.frame(column.rows), column.values, place)


def parameter_source(eras: Sequence[Era], symbol: str) -> Source | None:
    """None where no era has a value for it."""
    by_era = [_parameter_cells(era, symbol) for era in eras]
    if not any(by_era):
        return None
    varies = any(cells != by_era[0] for cells in by_era)
    row_eras: list[int] = []
    points: list[int] = []
    values: list[Fraction] = []
    for position, cells in enumerate(by_era if varies else by_era[:1]):
        row_eras += [position] * len(cells)
        points += range(1, len(cells) + 1)
        values += cells
    keys = {ERA: np.array(row_eras)} if varies else {}
    # Only a curve has a key, which numbers its points.
    if key := next(era.text.parameters[symbol].key for era in eras if symbol in era.text.parameters):
        keys[key] = np.array(points)
    return Source(symbol, Frame(keys, len(values)), Vector.of(values))


def read(
    scope: FormulaScope,
    source: Source,
    own: Collection[str],
    at: Callable[[str], Coordinate],
    *,
    loose: Collection[str] = (),
    blanks_agree: bool = False,
) -> Read:
    """`at` gives the member of each of its `own` subscripts. Of those, the `loose` ones are moved or summed over."""
    survey = scope.survey
    source = _without_containers(survey, source, own)
    spare = [key for key in source.keys if key not in (*own, *survey.scenarios, ERA)]
    # PSTR_m may be given on every period's row. The month is then found from the period.
    lacking = [key for key in dict.fromkeys(own) if key not in source.keys]
    implied = [key for key in lacking if any(survey.contains(key, inner) for inner in spare)]
    unsettled = [key for key in spare if not scope.of_key(key)]
    unsettled += [key for key in spare if not set(loose).isdisjoint(survey.keys.containers(key))]
    clashes: dict[str, Fault] = {}
    if unsettled:
        source, clashes = _without_keys(survey, _with_implied(survey, source, implied), unsettled, blanks_agree)
    coordinates = {key: at(key) if key in own else scope.demand(key, clashes.get(key)) for key in source.keys}
    spare = [key for key in spare if key in source.keys]
    if not spare:
        return Read(source, coordinates, scope.when(source.frame))
    coordinates |= {key: at(key) for key in implied}
    repeated = partial(_repeated, survey, source, spare, implied)
    return Read(source, coordinates, scope.when(source.frame), repeated, tuple(spare))


def _without_keys(
    survey: Survey, source: Source, unwanted: list[str], blanks_agree: bool
) -> tuple[Source, dict[str, Fault]]:
    """Drops those that make no difference to the value. For each that stays, a fault names two rows that differ."""
    clashes = {}
    together_then_singly = [unwanted, *([key] for key in unwanted)]
    for keys in together_then_singly:
        lenient = blanks_agree or all(survey.keys.kind(key) != "standing" for key in keys)
        collapsed = source.collapsed(set(source.frame.keys) - set(keys), blanks_agree=lenient)
        if isinstance(collapsed, Source):
            source = collapsed
        else:
            clashes[keys[0]] = collapsed.refusal(f"{source.name} has one value for every {keys[0]}").faults[0]
    return source, clashes


def _repeated(survey: Survey, source: Source, spare: Collection[str], implied: Collection[str]) -> Source | None:
    """The input without its spare keys, if its rows show that the value is only repeated over them.

    One unit's rows alone do not show that the value is the same for all units. A table of events is sparse anyway.
    """
    wider = _with_implied(survey, source, implied)
    collapsed = wider.collapsed(set(wider.frame.keys) - set(spare), blanks_agree=False)
    if isinstance(collapsed, Clash):
        return None
    sparse = any(survey.keys.kind(key) == "event" for key in source.keys)
    return collapsed if sparse or collapsed.frame.size < source.frame.size else None


def _without_containers(survey: Survey, source: Source, own: Collection[str]) -> Source:
    """The participant beside each unit only labels its row."""
    for key in reversed(survey.keys.finest_first(source.keys)):
        contains_another = any(key in survey.keys.containers(other) for other in source.keys)
        is_a_label = contains_another and key not in (*own, *survey.scenarios)
        if is_a_label and source.frame.is_unique(rest := set(source.frame.keys) - {key}):
            source = source.by(rest, "")
    return source


def _with_implied(survey: Survey, source: Source, implied: Collection[str]) -> Source:
    for key in implied:
        if key not in source.frame.keys:
            source = survey.once((source, key), partial(_with_container, survey, source, key))
    return source


def _with_container(survey: Survey, source: Source, key: str) -> Source:
    """With a column for each row's month, say. A row in none is left out. If any is in two, nothing is added."""
    pairs = survey.with_key(source.frame.distinct(_deciding(survey, source, key)), key)
    deciding = [name for name in pairs.keys if name != key]
    if not pairs.is_unique(deciding) or not pairs.size:
        return source
    rows = positions(source.frame.rows_in(pairs, alike(deciding)), source.frame.size)
    members = np.where(rows < 0, BLANK, pairs[key][rows])
    wider = replace(source, frame=source.frame.with_keys({key: members}))
    return wider if rows.min() >= 0 else wider.take(np.flatnonzero(rows >= 0))


def _deciding(survey: Survey, source: Source, key: str) -> list[str]:
    """The keys of a row that say which `key` it is in."""
    bearing = (survey.keys.kind(key), "time")
    return [own for own in source.keys if own in survey.scenarios or survey.keys.kind(own) in bearing]


def _without_blanks(survey: Survey, source: Source, own: Collection[str]) -> Source:
    """A row with no CMU gives no CMU's value. In a table of mixed units it may be a site's."""
    for key in own:
        if key not in source.frame.keys or not survey.tables.may_be_blank(key):
            continue
        if not (blank := source.frame[key] == BLANK).any():
            continue
        stray = blank & ~source.values.has(Gap.MISSING)
        if UNIT_TYPE in survey.tables.inputs and survey.keys.kind(key) == "standing":
            for other in source.keys:
                if survey.keys.kind(other) == "standing":
                    stray &= source.frame[other] == BLANK
        if stray.any() and source.name != UNIT_TYPE:
            place = replace(source.cell(int(stray.argmax())), column=key)
            raise Refusal(Fault(f"The row has no {key}.", f"Enter it on every row that gives {source.name}.", place))
        source = source.take(np.flatnonzero(~blank))
    return source


def _stacked(survey: Survey, parts: list[Source], own: Collection[str]) -> Source:
    """Tables with different keys can be one input if the keys that only some have make no difference."""
    parts = [part for part in parts if not part.values.has(Gap.MISSING).all()] or parts[:1]
    shared = set.intersection(*(set(part.keys) for part in parts))
    for position, part in enumerate(parts):
        collapsed = part.collapsed({*shared, *SPAN}, blanks_agree=False)
        essential = {*own, *survey.scenarios}.intersection(part.keys)
        if isinstance(collapsed, Clash) or not essential <= shared:
            other = next(other for other in parts if set(other.keys) != set(part.keys))
            cause = (
                f"{part.name} is given {_by(part)} here, and {_by(other)} in "
                f"{replace(other.cell(0), row=None, column='')}."
            )
            mend = "Give it in one table, or in tables with the same keys, or check the tables one at a time."
            raise Refusal(Fault(cause, mend, replace(part.cell(0), row=None)))
        parts[position] = collapsed
    if any(part.is_spanned for part in parts):
        parts = [part if part.is_spanned else _always(part) for part in parts]
    whole = joined(parts)
    return whole.by(whole.frame.keys, "both rows have the same keys")


def joined(parts: Sequence[Source]) -> Source:
    """End to end, repeats and all."""
    starts = np.cumsum([0, *(part.frame.size for part in parts)])

    def place(row: int) -> Place:
        part = int(np.searchsorted(starts, row, side="right")) - 1
        return parts[part].cell(row - int(starts[part]))

    values = vectors.concatenate([part.values for part in parts])
    return Source(parts[0].name, stack([part.frame for part in parts]), values, place)


def _always(source: Source) -> Source:
    size = source.frame.size
    return replace(source, frame=source.frame.with_keys({FROM: np.full(size, -OPEN), TO: np.full(size, OPEN)}))


def _by(source: Source) -> str:
    return f"by {listed(source.keys)}" if source.keys else "with no key"


def _checked(source: Source) -> Source:
    """Two rows that give one variable different values at one time are refused, even at a time that is not checked."""
    if not source.is_spanned or INSTANT in source.keys or source.frame.is_unique(source.keys):
        return source
    filled = source.take(np.flatnonzero(~source.values.has(Gap.MISSING)))
    frame = filled.frame
    groups = frame.index(source.keys).group
    order = np.lexsort((frame[FROM], groups))
    # Each row is set against the earlier one of its series that lasts longest. The series is in the high bits, so that
    # one running maximum starts afresh with each.
    reach = groups[order].astype(np.int64) * 2**33 + frame[TO][order]
    outlasts_all_before = reach == np.maximum.accumulate(reach)
    longest = order[np.maximum.accumulate(np.where(outlasts_all_before, np.arange(frame.size), 0))]
    earlier, later = longest[:-1], order[1:]
    overlapping = (groups[earlier] == groups[later]) & (frame[TO][earlier] > frame[FROM][later])
    if (clashing := overlapping & ~vectors.same(filled.values.take(earlier), filled.values.take(later))).any():
        pair = int(clashing.argmax())
        cause = f"This row and {filled.cell(int(earlier[pair]))} give {source.name} two values at one time."
        mend = "Change from or to so that they do not overlap. A date in to covers the whole of that day."
        raise Refusal(Fault(cause, mend, filled.cell(int(later[pair]))))
    return source


def _parameter_cells(era: Era, symbol: str) -> list[Fraction]:
    if not (value := era.value_of(symbol)):
        return []
    parameter = era.text.parameters[symbol]
    cells = [row[parameter.symbols.index(symbol)].strip().replace("−", "-") for row in value.rows]
    try:
        return [Fraction(cell.rstrip("% ")) / (100 if cell.endswith("%") else 1) for cell in cells]
    except (ValueError, ZeroDivisionError):
        cause = f'The register\'s value of {symbol}, "{", ".join(cells)}", is not a number.'
        raise Refusal(Fault(cause, f"Correct the parameter {parameter.name}, or give {symbol} as a column.")) from None
