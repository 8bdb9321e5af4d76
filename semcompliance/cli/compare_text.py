"""A comparison as lines for a terminal."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from calculations.analysis.comparing.result import Change, Comparison
from calculations.faults import listed
from semcompliance.web.templatetags.formats import figure

if TYPE_CHECKING:
    from calculations.analysis.effect import Effect
    from calculations.analysis.totals import Line, Totals


def described(comparison: Comparison, effect: "Effect | None", written: Sequence[Path]) -> Iterator[str]:
    yield comparison.headline
    for change in comparison.unsettled:
        yield from ("", *_change(change))
    if comparison.settled:
        yield from ("", "The same before and after:")
        yield from (f"  {_named(each)}. {each.reason}" for each in comparison.settled)
    if chains := [" → ".join(each) for each in comparison.chains]:
        yield from ("", "How the change travels:", *(f"  {each}" for each in chains))
    yield from ("", *comparison.notes) if comparison.notes else ()
    if written:
        yield from ("", "Cases, with the new text's values as expected values, are in:", *(f"  {e}" for e in written))
    if effect:
        yield from ("", effect.headline, *(line for each in effect.variables for line in _totals(each)))
        yield from ("", *effect.notes) if effect.notes else ()


def _named(change: Change) -> str:
    return (
        change.title
        + (f" (was {change.was})" if change.was else "")
        + (f", for {listed(change.unit_types)}" if change.unit_types else "")
    )


def _change(change: Change) -> Iterator[str]:
    yield f"{_named(change)}: {change.outcome}"
    yield f"  {change.reason}" + (f" It reads {listed(change.through)}." if change.through else "")
    if example := change.example:
        yield f"  With {example.in_words}"
        yield f"  before: {example.before}; after: {example.after}" + (f" (at {example.at})" if example.at else "")


def _totals(totals: "Totals") -> Iterator[str]:
    def row(line: "Line") -> str:
        values = (figure(each, totals.places) for each in (line.before, line.after, line.difference))
        return f"  {line.label:<26}{line.changed:>10,}" + "".join(f"{each:>18}" for each in values)

    yield from ("", f"{totals.measure} of {totals.variable}{f' ({totals.unit})' if totals.unit else ''}")
    yield f"  {'':<26}{'Changed':>10}{'Before':>18}{'After':>18}{'Difference':>18}"
    yield row(totals.overall)
    for breakdown in filter(None, (totals.by_unit, totals.over_time) if totals.overall.changed else ()):
        yield from (f"  By {breakdown.heading}", *map(row, breakdown.lines))
    yield from (f"  {each}" for each in totals.remarks)
