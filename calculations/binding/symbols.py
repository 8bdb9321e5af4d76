"""Binds a symbol: to an input, to another definition, or to either at another member of a series.

QM_uγ is a `Read` if the cases give it, and a `Use` if a formula does. QM_u(γ-1) is the same inside a `Shifted`, which
also says what the unit's series of periods is, and what stands before the first.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from calculations.binding import footprints, inputs
from calculations.binding.context import Context
from calculations.binding.footprints import Footprint
from calculations.binding.scope import FormulaScope
from calculations.code.keys import INSTANT
from calculations.drafting import tree
from calculations.engine.frames import Frame
from calculations.engine.plan import (
    Apply,
    Between,
    Choice,
    Constant,
    Coordinate,
    Expression,
    Fold,
    Lookup,
    Member,
    Range,
    Read,
    Series,
    Shifted,
    Single,
    Use,
    Variable,
    uses,
)
from calculations.engine.sources import Source
from calculations.engine.tables import grains
from calculations.engine.vector import Gap, Vector

CARRIED = "carried "


@dataclass(frozen=True)
class _Reference:
    """A symbol where it stands."""

    context: Context
    symbol: tree.Symbol
    variable: Variable
    outer: FormulaScope
    slots: Mapping[str, str]
    """For each key that it moves along, a slot for the member that it moves to."""

    @property
    def letters(self) -> dict[str, str]:
        return {self.outer.survey.keys.of(subscript.letter): subscript.letter for subscript in self.symbol.subscripts}

    @property
    def scope(self) -> FormulaScope:
        """With the symbol's own subscripts innermost, so that in `QM_{u'}` the participant is that of u'."""
        scope = self.outer
        for key, letter in self.letters.items():
            if at := self.slots.get(key) or self.outer.direct(letter):
                scope = scope.without_twins_of(letter).binding(letter, at)
        return scope

    def at(self, rows: Callable[[str], Frame | None]) -> Callable[[str], Coordinate]:
        scope, letters = self.scope, self.letters
        return lambda key: scope.of_letter(letters[key], rows(key)) if key in letters else scope.demand(key)


def bind(context: Context, symbol: tree.Symbol, variable: Variable, scope: FormulaScope) -> Expression:
    keys = [scope.survey.keys.of(subscript.letter) for subscript in symbol.subscripts]
    if len(set(keys)) < len(keys):
        cause = f"{symbol.name} has two subscripts that are the same column of a case file."
        raise scope.refusal(cause, "Give one of them a letter of its own.")
    moved = {scope.survey.keys.of(subscript.letter): subscript for subscript in symbol.moved}
    slots = {key: context.fresh_slot(key) for key in moved if context.has(scope, key)}
    reference = _Reference(context, symbol, variable, scope, slots)
    is_calculated = context.outline.calculates(variable)
    node: Expression = _use(reference) if is_calculated else _read(reference, context.source(variable))
    # Events first: in X_(k=N)(γ-1), N is the last k of the period before.
    for key in sorted(moved, key=lambda key: scope.survey.keys.kind(key) != "event"):
        node = _shifted(reference, node, key, moved[key])
    return node


def series_of(context: Context, beneath: footprints.Footprints, key: str, slot: str, scope: FormulaScope) -> Series:
    """A calculated variable's series is that of its finest inputs, with whatever rows there are values to check for."""
    survey = scope.survey
    if scope.is_ranked(key):
        return Series(key, (scope.ranked(),), unbroken=False)
    along = [footprint for footprint in beneath if (key, slot) in footprint.columns]
    if survey.keys.kind(key) != "event":
        along = [footprint for footprint in along if not footprint.of_events]
    if not (along := footprints.finest(along)):
        return Series(key, scope.lookups(survey.members(key), key), unbroken=True)
    lookups = _with_rows_of(survey.claims, key, [footprint.lookup(slot) for footprint in along])
    return Series(key, lookups, unbroken=all(footprint.direct for footprint in along))


def _with_rows_of(tables: Sequence[Frame], key: str, lookups: list[Lookup]) -> tuple[Lookup, ...]:
    """A period that these tables have is in the series. An input with no row there is missing, not an opening 0."""
    given = lookups[0].given
    for table in tables:
        if not table.keys.keys() >= {key, *dict(given)}:
            continue
        included = [lookup.table for lookup in lookups if isinstance(lookup.table, Frame)]
        if not any(other.keys.get(key) is table[key] for other in included):
            lookups.append(Lookup(table, given))
    return tuple(lookups)


def _read(reference: _Reference, source: Source, *, without: str = "") -> Read:
    context, symbol, scope = reference.context, reference.symbol, reference.scope
    if INSTANT in source.keys:
        cause = f"{symbol.name} is given at instants, in a column {INSTANT}, but the formula reads it as one value."
        raise scope.refusal(
            cause, rf"Write it as {symbol.name}(t) under an integral, or give one value for each period."
        )
    own = [key for key in (*reference.letters, *reference.variable.keys) if key != without]
    summed = [key for key, letter in reference.letters.items() if scope.direct(letter) not in (None, key)]
    read = inputs.read(
        scope, source, own, reference.at(lambda key: source.frame), loose=summed, blanks_agree=context.is_only_a_result
    )
    read = replace(read, drafted=symbol)
    context.known_footprints[read] = (Footprint(read.source.frame, read.lookup.given, len(symbol.subscripts)),)
    return read


def _use(reference: _Reference, variable: Variable | None = None) -> Use:
    context, variable = reference.context, variable or reference.variable
    shape = context.shape(variable)
    if shape.ranking and reference.outer.ranking and shape.ranking is not reference.outer.ranking:
        cause = f"{variable.symbol} follows the ranking in {shape.ranking.label}, and this formula another."
        raise reference.outer.refusal(cause, "Give one of the rankings another letter for its position.")
    if shape.ranking:
        reference = replace(reference, outer=replace(reference.outer, ranking=shape.ranking))
    at, scope = reference.at(shape.table_by), reference.scope
    coordinates = {}
    for key in shape.keys:
        if key in shape.carried and key not in reference.letters:
            coordinates[key] = scope.demand(key, shape.carried[key])
        else:
            coordinates[key] = at(key)
    use = Use(variable, coordinates, drafted=reference.symbol)
    context.known_footprints[use] = footprints.renamed(shape.footprints, coordinates)
    return use


def _shifted(reference: _Reference, term: Expression, key: str, subscript: tree.Subscript) -> Expression:
    context, scope, symbol = reference.context, reference.outer, reference.symbol
    may_reach_the_opening = subscript.offset < 0 or subscript.at == 0
    if not (slot := reference.slots.get(key)):
        nearest_container = scope.survey.keys.containers(key)[:1]
        if any(map(scope.survey.tables.is_dated, nearest_container)):
            cause = f"A formula steps along {subscript.letter}, and no table has a {key} column."
            raise scope.refusal(cause, "Add one.")
        # A key that no table has is a single member, with nothing before or after it.
        if may_reach_the_opening:
            return _opening(reference, key)
        return term if not subscript.offset else Constant(None, drafted=symbol)
    is_time = scope.survey.keys.kind(key) == "time"
    if isinstance(term, Read) and not scope.is_ranked(key):
        if not any(uses(at, slot) for at in term.needs):
            _refuse_if_finer(reference, term, key)
            return term
        if is_time and key not in term.source.keys and subscript.at is None:
            return _at_another_time(reference, term, key, subscript)
    series = _series(reference, term, key)
    origin = scope.of_letter(subscript.letter) if subscript.at is None else None
    opening = _opening(reference, key) if may_reach_the_opening else Constant(None)
    if is_time and subscript.offset == -1 and scope.survey.tables.carried:
        opening = _carried_or(opening, reference, term, series)
    absent: Expression | None = None
    # X_(k=N) picks out one event, and a period may have none.
    picks_an_event = scope.survey.keys.kind(key) == "event" and origin is None
    if picks_an_event:
        absent = _opening(reference, key) if subscript.at == "N" and _has_start(reference, key) else Constant(None)
    node = Shifted(term, slot, series, origin, subscript.offset, subscript.at, opening, absent, drafted=symbol)
    beneath = _beneath(reference, term, key, subscript, origin)
    if picks_an_event:
        beneath = tuple(replace(footprint, of_events=True) for footprint in beneath)
    context.known_footprints[node] = footprints.union([beneath, context.footprints(absent or opening)])
    return node


def carried_name(term: Expression, series: Series) -> str:
    """What `Tables.carried` calls the last values of a symbol's series."""
    assert isinstance(term, Read | Use)
    symbol = term.source.name if isinstance(term, Read) else term.variable.symbol
    return " ".join([symbol, *sorted(term.at), series.key])


def _carried_or(opening: Expression, reference: _Reference, term: Expression, series: Series) -> Expression:
    """A series that ran in the partition before opens with its last value there."""
    context, survey = reference.context, reference.outer.survey
    if not isinstance(term, Read | Use) or not (column := survey.tables.carried.get(carried_name(term, series))):
        return opening
    given = dict(series.lookups[0].given)
    if given.keys() != column.rows.keys.keys():
        return opening
    source = inputs.column_source(survey, CARRIED + reference.symbol.name, column)
    carried = Read(source, given, drafted=reference.symbol)
    # A sum of 1 over the series' row, if it has one, tells a series that is new from one whose last value is missing.
    its_row = Range(series.key, context.fresh_slot(series.key), Single((carried.lookup,)))
    has_a_row = Fold("sum", its_row, Constant(Fraction(1)))
    choice = Choice(((has_a_row, carried),), opening)
    context.known_footprints[choice] = context.footprints(opening)
    return choice


def _series(reference: _Reference, term: Expression, key: str) -> Series:
    context, survey, slot = reference.context, reference.outer.survey, reference.slots[key]
    beneath = context.footprints(term)
    if isinstance(term, Read) and key in term.source.keys:
        series = Series(key, (beneath[0].lookup(slot),), unbroken=True)
    else:
        scope = reference.scope if reference.outer.is_ranked(key) else reference.outer
        series = series_of(context, beneath, key, slot, scope)
    if survey.keys.kind(key) != "time" or reference.variable in context.outline.recurrences or not series.lookups:
        return series
    # With no opening value to go by, any table can show that the term's first row is not the first period.
    others = [*survey.claims, *([] if _has_start(reference, key) else survey.inputs)]
    return replace(series, lookups=_with_rows_of(others, key, list(series.lookups)))


def _beneath(
    reference: _Reference, term: Expression, key: str, subscript: tree.Subscript, origin: Coordinate | None
) -> footprints.Footprints:
    """The term's footprints, from where the symbol stands."""
    context, survey, slot = reference.context, reference.outer.survey, reference.slots[key]
    beneath = context.footprints(term)
    has_events = any(survey.keys.kind(other) == "event" for other in reference.letters if other != key)
    if has_events and subscript.offset and reference.variable not in context.stepping:
        shift = subscript.offset * survey.tables.step(key)
        beneath = tuple(footprints.moved(footprint, key, slot, shift) for footprint in beneath)
    return footprints.renamed(beneath, {slot: origin})


def _refuse_if_finer(reference: _Reference, term: Read, key: str) -> None:
    """A table with no day holds for the day before too, unless it has periods, each of which has its own day."""
    survey, symbol = reference.outer.survey, reference.symbol
    for finer in term.source.keys:
        if survey.by_calendar(finer, key):
            cause = f"A formula needs {symbol.name} in another {key}, but it is given by {finer}."
            raise reference.outer.refusal(cause, f"Give {symbol.name} in a table by {key}.")


def _at_another_time(reference: _Reference, term: Read, key: str, subscript: tree.Subscript) -> Expression:
    """A price by day, or with `from` and `to`, has no series of periods. It is simply read at the period before."""
    scope, slot = reference.outer, reference.slots[key]
    origin = scope.of_letter(subscript.letter)
    time = Apply("+", (Member(origin), Constant(Fraction(subscript.offset * scope.survey.tables.step(key)))))
    node = Fold("sum", Range(key, slot, Between(time, time)), term, drafted=reference.symbol)
    reference.context.known_footprints[node] = _beneath(reference, term, key, subscript, origin)
    return node


def _has_start(reference: _Reference, key: str) -> bool:
    started = replace(reference.variable, starting=True) in reference.context.outline.rules
    return started or reference.symbol.name in reference.outer.survey.tables.openings


def _opening(reference: _Reference, key: str) -> Expression:
    """The value before the first: by its own formula, or from an `opening` column, or 0."""
    context, symbol, survey = reference.context, reference.symbol, reference.outer.survey
    before = replace(reference, slots={other: slot for other, slot in reference.slots.items() if other != key})
    if (start := replace(reference.variable, starting=True)) in context.outline.rules:
        return _use(before, start)
    if key in context.solved:
        return Constant(None, drafted=symbol)
    if not (columns := grains(survey.tables.openings, symbol.name)):
        if symbol.name in context.outline.unknown_openings:
            return Read(Source(symbol.name, Frame({}, 1), Vector.of([Gap.MISSING])), {}, drafted=symbol)
        context.note(
            f'There is no "opening {symbol.name}" column, so {symbol.name} is taken as 0 before the first {key}.'
        )
        return Constant(Fraction(0), drafted=symbol)

    def one_for_each_series() -> Source:
        source = inputs.source_of(survey, f"opening {symbol.name}", columns, ())
        series = set(source.frame.keys) - {key, *survey.keys.containers(key)}
        return source.by(series, f"there is only one value before the first {key}")

    openings = survey.once(("opening", symbol.name, key), one_for_each_series)
    read = _read(before, openings, without=key)
    context.known_footprints[read] = ()
    return read
