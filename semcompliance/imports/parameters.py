"""A parameter that a form changes, beside what the register holds."""

from dataclasses import dataclass, replace

from django.utils import timezone

from calculations.code.entries import Parameter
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
        before = self.shown.before
        if _values(before) != _values(self.beneath):
            cautions.append('Its "before" does not have the values that the register holds. These would replace them.')
        if self.replaces_drafting:
            cautions.append("The modification already has other values for it, which this would replace.")
        return cautions


def match_parameter(shown: DraftedParameter, matcher: Matcher) -> ParameterMatch:
    beneath = _find(shown.before or shown.after, matcher.before)
    current = matcher.after.entries.get(beneath.identity) if beneath else _find(shown.after, matcher.after)
    assert current is None or isinstance(current, Parameter)
    known = current or beneath
    if shown.after is None:
        deleted = known or shown.before
        assert deleted is not None
        deleted = replace(deleted, blank=True)
        faults = () if known else ("The register has no such parameter to delete.",)
        if breaks_calendar(deleted, matcher.after, timezone.localdate()):
            faults = ("No check can run without this rule of the calendar.",)
        return ParameterMatch(shown, beneath, current, deleted, faults)
    key = (known.key if known else "") or ("point" if len(shown.after.symbols) > 1 else "")
    entry = replace(shown.after, identity=known.identity if known else new_identity(), key=key)
    faults_found = shown.faults or faults_in(entry, known, matcher.after)
    return ParameterMatch(shown, beneath, current, entry, tuple(dict.fromkeys(faults_found)))


def _find(shown: Parameter | None, text: CodeText) -> Parameter | None:
    symbols = shown.symbols if shown else ()
    return next((text.parameters[symbol] for symbol in symbols if symbol in text.parameters), None)


def _values(parameter: Parameter | None) -> set[object]:
    """The figures and their days. A source that is worded otherwise is no cause for a warning."""
    return {(value.rows, value.start, value.end) for value in parameter.values} if parameter else set()
