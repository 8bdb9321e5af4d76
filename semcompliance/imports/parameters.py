"""A parameter that a form changes, beside what the register holds."""

from dataclasses import dataclass, replace
from datetime import date

from django.utils import timezone

from calculations.code.entries import DatedValue, Parameter
from calculations.code.text import CodeText
from calculations.documents.matching import Matcher
from calculations.documents.parameters import DraftedParameter
from semcompliance.codebook.comparison import Change
from semcompliance.codebook.forms.parameters import breaks_calendar, faults_in
from semcompliance.codebook.rows import digest
from semcompliance.codebook.versions import new_identity


@dataclass(frozen=True)
class ParameterMatch:
    shown: DraftedParameter
    """In the document."""
    beneath: Parameter | None
    """In the text that the modification was drafted on."""
    current: Parameter | None
    """In the text after the modification, as it stands."""
    entry: Parameter
    """As it would be saved."""
    faults: tuple[str, ...]
    """Why it cannot be."""

    @property
    def change(self) -> Change:
        return Change(self.beneath, self.entry)

    @property
    def is_saved_already(self) -> bool:
        return digest(self.entry) == digest(self.current)

    @property
    def replaces_drafting(self) -> bool:
        return self.current != self.beneath and not self.is_saved_already

    @property
    def cautions(self) -> list[str]:
        cautions = [f"{fault} Mend it in Word, or leave it out." for fault in self.faults]
        if not _values(self.shown.before) <= _values(self.beneath):
            cautions.append('Its "before" has a value that the register does not hold.')
        if self.replaces_drafting:
            cautions.append("The modification already has other values for it, which this would replace.")
        return cautions


def match_parameter(shown: DraftedParameter, matcher: Matcher) -> ParameterMatch:
    beneath = _find(shown.before or shown.after, matcher.before)
    current = matcher.after.entries.get(beneath.identity) if beneath else _find(shown.after, matcher.after)
    assert current is None or isinstance(current, Parameter)
    known = current or beneath
    named = shown.after or beneath or shown.before
    assert named is not None
    key = (known.key if known else "") or ("point" if len(named.symbols) > 1 else "")
    identity = known.identity if known else new_identity()
    entry = replace(named, identity=identity, key=key, values=_values_after(shown, beneath))
    if shown.after is None and not entry.values:
        entry = replace(named, identity=identity, blank=True)
        faults = _faults_in_deleting(entry, beneath, matcher.after)
    else:
        faults = list(shown.faults) or faults_in(entry, known, matcher.after)
    return ParameterMatch(shown, beneath, current, entry, tuple(dict.fromkeys(faults)))


def _values_after(shown: DraftedParameter, beneath: Parameter | None) -> tuple[DatedValue, ...]:
    """A value is known by its first day. Those that the form does not show stay as they are."""
    old, new, stored = (parameter.values if parameter else () for parameter in (shown.before, shown.after, beneath))
    days_shown = {value.start for value in (*old, *new)}
    kept = [value for value in stored if value.start not in days_shown]
    return tuple(sorted([*kept, *new], key=lambda value: value.start or date.min))


def _faults_in_deleting(deleted: Parameter, beneath: Parameter | None, text: CodeText) -> list[str]:
    if beneath is None:
        return ["The register has no such parameter to delete."]
    if breaks_calendar(deleted, text, timezone.localdate()):
        return ["No check can run without this rule of the calendar."]
    return []


def _find(shown: Parameter | None, text: CodeText) -> Parameter | None:
    symbols = shown.symbols if shown else ()
    return next((text.parameters[symbol] for symbol in symbols if symbol in text.parameters), None)


def _values(parameter: Parameter | None) -> set[object]:
    """The figures and their days. A source that is worded otherwise is no cause for a warning."""
    return {(value.rows, value.start, value.end) for value in parameter.values} if parameter else set()
