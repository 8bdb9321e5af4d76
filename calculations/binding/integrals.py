"""Binds profiles, and the integrals of them.

A profile is given as points or as spans, and either becomes straight pieces. The points 100 at 10:00, 160 at 10:20 and
160 at 10:30 are two pieces: from 100 to 160, and from 160 to 160.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from calculations.binding import inputs
from calculations.binding.context import Context
from calculations.binding.footprints import Footprint
from calculations.binding.scope import FormulaScope
from calculations.binding.survey import Survey
from calculations.code.keys import FROM, INSTANT, SPAN, TO
from calculations.drafting import tree
from calculations.engine.frames import alike
from calculations.engine.plan import Apply, Area, Expression, Read, Time, Variable, walk
from calculations.engine.sources import Source
from calculations.engine.tables import grains
from calculations.faults import Fault, Refusal

_KEEP_LINES_STRAIGHT = ("+", "-", "negative", "abs", "Max", "Min")


def profile(context: Context, symbol: tree.Symbol, variable: Variable, scope: FormulaScope) -> tuple[Read, Source]:
    """Its straight pieces: a read of the value at the start of each, and the values at their ends."""
    survey = scope.survey
    source = context.source(variable)
    if symbol.moved:
        raise scope.refusal(f"The profile {symbol.name} is moved.", "Move the integral.")
    if not (INSTANT in source.keys or source.is_spanned):
        cause = f"{symbol.name}(t) is a profile, and its table does not say when each value holds."
        raise scope.refusal(cause, f"Give it a column {INSTANT} of instants, or from and to.")
    letters = {survey.keys.of(subscript.letter): subscript.letter for subscript in symbol.subscripts}
    # A profile runs through time whatever period its rows are filed under.
    timeless = [key for key in source.keys if key != INSTANT and survey.keys.kind(key) != "time"]
    series = []
    for key in timeless:
        is_a_label = any(key in survey.keys.containers(other) for other in timeless)
        if key in letters or key in survey.scenarios or (scope.of_key(key) and not is_a_label):
            series.append(key)
    starts, ends = survey.once(("pieces", source, *series), lambda: _pieces(survey, source, series))
    at = {key: scope.of_letter(letters[key], source.frame) if key in letters else scope.demand(key) for key in series}
    read = Read(starts, at, drafted=symbol)
    footprint = Footprint(starts.frame.only(series), read.lookup.given, len(symbol.subscripts), of_events=True)
    context.known_footprints[read] = (footprint,)
    return read, ends


def area(node: tree.Integral, term: Expression, profiles: Mapping[Read, Source], scope: FormulaScope) -> Area:
    key = scope.survey.keys.of(node.letter)
    if not scope.survey.tables.is_dated(key):
        cause = f"An integral runs over {node.letter}, and no table says when each {key} is."
        raise scope.refusal(cause, f"Give the results a {key} column of dates and times.")

    def varies(part: Expression) -> bool:
        return any(below in profiles for below in walk(part))

    for part in walk(term):
        if not varies(part) or part in profiles:
            continue
        if not _is_straight(part, [varies(operand) for operand in part.operands]):
            cause = "Under an integral, profiles can be added, subtracted, scaled and put in Max or Min, and no more."
            raise scope.refusal(cause, "Give the profile that is meant as a table of its own.")
    return Area(Time(key, scope.of_letter(node.letter)), term, profiles, drafted=node)


def _is_straight(node: Expression, varying: list[bool]) -> bool:
    """Whether it makes straight pieces of straight pieces. `varying` says which of its operands vary with time."""
    if not isinstance(node, Apply):
        return False
    scaled = (node.operator == "×" and not all(varying)) or (node.operator == "/" and not varying[1])
    return scaled or node.operator in _KEEP_LINES_STRAIGHT


def _pieces(survey: Survey, source: Source, series: list[str]) -> tuple[Source, Source]:
    """Series by series, in order of time."""
    why = f"a profile has one value of {source.name} at a time"
    if INSTANT in source.keys:
        points = _in_order(source.by([*series, INSTANT], why), series, INSTANT)
        groups, instants = points.frame.index(series).group, points.frame[INSTANT]
        earlier = np.flatnonzero(groups[1:] == groups[:-1])
        later = earlier + 1
        frame = points.frame.only(series).take(earlier).with_keys({FROM: instants[earlier], TO: instants[later]})
        return points.take(earlier, frame), points.take(later, frame)
    ends = starts = _in_order(source.by([*series, *SPAN], why), series, FROM)
    if columns := grains(survey.tables.ends, source.name):
        ends = inputs.source_of(survey, source.name, columns, series).by([*series, *SPAN], why)
        rows = starts.frame.rows_in(ends.frame, alike(starts.frame.keys))
        ends = ends if rows is None else replace(starts, values=ends.values.look_up(rows))
    frame, groups = starts.frame, starts.frame.index(series).group
    overlapping = (groups[1:] == groups[:-1]) & (frame[TO][:-1] > frame[FROM][1:])
    if overlapping.any():
        row = int(overlapping.argmax())
        cause = f"This piece of {source.name} overlaps the one in {starts.cell(row)}."
        raise Refusal(Fault(cause, "Keep one piece for each time.", starts.cell(row + 1)))
    return starts, ends


def _in_order(source: Source, series: list[str], time: str) -> Source:
    places = source.frame.index(series).group * np.int64(2**33) + source.frame[time]
    return source if (places[1:] >= places[:-1]).all() else source.take(np.argsort(places, kind="stable"))
