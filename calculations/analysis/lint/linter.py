"""Runs every rule on a paragraph, on a change to the Code, or on a whole text."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from calculations.analysis.definitions import Definitions, letters_of
from calculations.analysis.lint import dimensions, ranges, scopes, subscripts, symbols
from calculations.analysis.lint.draft import Draft, running
from calculations.analysis.lint.findings import Finding, Lint
from calculations.analysis.lint.holes import holes, unreachable
from calculations.analysis.lint.references import References
from calculations.analysis.proposed import Proposed
from calculations.analysis.solving.operations import Undecided
from calculations.analysis.solving.search import Clock
from calculations.analysis.solving.witnesses import CaseFinder
from calculations.binding.rules import provisions_of
from calculations.code.entries import Entry, Paragraph, Provision, Term
from calculations.code.register import Register
from calculations.code.text import CodeText, number_order
from calculations.drafting.numbers import lineage

SECONDS = 20.0


def lint_text(
    register: Register, text: CodeText, today: date, only: Iterable[Entry] | None = None, seconds: float = SECONDS
) -> Lint:
    """The whole of a text, or `only` some of its entries."""
    earlier = [register.without(text, register.modification(name)) for name in _renumbering(register, text)]
    linter = _Linter(text, earlier, today, Clock(seconds))
    return Lint(linter.run(provisions_of(text) if only is None else only), unchecked=tuple(linter.unchecked))


def lint_change(proposed: Proposed, today: date, seconds: float = SECONDS) -> Lint:
    """The entries that it drafts, as they would be afterwards, and the references that it would break elsewhere."""
    clock = Clock(seconds)
    before = _Linter(proposed.before, [], today, clock)
    after = _Linter(proposed.after, [proposed.before], today, clock, before.definitions, _new_sections(proposed))
    findings = (*after.run(new for _, new in proposed.versions()), *_broken_elsewhere(proposed, before, after))

    remaining = {(finding.rule, finding.identity) for finding in findings if not finding.caution}
    mended = []
    for finding in before.run(old for old, _ in proposed.versions()):
        # Where the prover did not finish, a fault with an example may merely not have been found again.
        is_in_doubt = finding.example and after.unchecked
        if not finding.caution and not is_in_doubt and (finding.rule, finding.identity) not in remaining:
            mended.append(finding)
    return Lint(findings, tuple(mended), tuple(after.unchecked))


class _Linter:
    def __init__(
        self,
        text: CodeText,
        earlier: Sequence[CodeText],
        today: date,
        clock: Clock,
        before: Definitions | None = None,
        new_sections: frozenset[str] = frozenset(),
    ) -> None:
        self.text, self.definitions, self.before = text, Definitions(text), before
        self.references = References(self.definitions, earlier, new_sections)
        self.finder = CaseFinder(self.definitions, today, clock)
        self.unchecked: list[str] = []

    def run(self, entries: Iterable[Entry | None]) -> tuple[Finding, ...]:
        distinct: dict[str, Finding] = {}
        for entry in entries:
            if isinstance(entry, Paragraph | Term) and not entry.blank:
                for finding in (*self._alone(entry), *self._in_context(entry)):
                    distinct.setdefault(finding.key, finding)
        return tuple(sorted(distinct.values(), key=self._order))

    def _alone(self, provision: Provision) -> Iterator[Finding]:
        """A reading has no words of its own, so it is held only to the rules of algebra."""
        printed = Draft(provision, self.text)
        yield from self.references.faults(printed)
        yield from symbols.against_the_list(printed)
        yield from symbols.misnamed(printed)
        yield from subscripts.spelt_otherwise(printed)
        yield from ranges.undescribed(printed, self.definitions.keys)
        yield from ranges.idle(printed, self.definitions.keys)
        for draft in dict.fromkeys([printed, running(provision, self.text)]):
            yield from symbols.unreadable(draft)
            yield from subscripts.faults(draft, self.definitions)
            yield from ranges.mixed(draft, self.definitions)
            yield from dimensions.mismatches(draft)

    def _in_context(self, provision: Provision) -> Iterator[Finding]:
        for variable in self.definitions.given_by(provision):
            yield from scopes.gaps(variable, self.definitions, self.before)
            yield from scopes.overlaps(variable, self.definitions)
        for rule in self.definitions.rules_in(provision):
            if circle := scopes.circle(rule, self.definitions):
                yield circle
                continue
            rivals = [other for other in self.definitions.rules(rule.variable) if letters_of(other) == letters_of(rule)]
            try:
                yield from unreachable(rule, self.finder)
                yield from holes(scopes.as_one(rivals) or rule, self.finder)
            except Undecided:
                if provision.label not in self.unchecked:
                    self.unchecked.append(provision.label)

    def _order(self, finding: Finding) -> tuple[object, ...]:
        is_term = isinstance(self.text.entries.get(finding.identity), Term)
        return is_term, number_order(finding.paragraph), finding.in_reading, finding.position, finding.cause


def _broken_elsewhere(proposed: Proposed, before: _Linter, after: _Linter) -> Iterator[Finding]:
    """The references that a change breaks in entries that it does not draft."""
    for provision in provisions_of(proposed.after):
        if provision.identity in proposed.identities:
            continue
        if broken := list(after.references.faults(Draft(provision, proposed.after))):
            already = {finding.key for finding in before.references.faults(Draft(provision, proposed.before))}
            yield from (finding for finding in broken if finding.key not in already)


def _renumbering(register: Register, text: CodeText) -> Iterator[str]:
    """The modifications in a text that give a paragraph another number than it has anywhere else."""
    numbers: dict[str, set[str]] = defaultdict(set)
    for baseline in register.baselines:
        for paragraph in _paragraphs_among(baseline.entries):
            numbers[paragraph.identity].add(paragraph.number)
    for name in text.applied:
        for paragraph in _paragraphs_among(register.modification(name).entries):
            if numbers.setdefault(paragraph.identity, {paragraph.number}) != {paragraph.number}:
                yield name
                break


def _paragraphs_among(entries: Iterable[Entry]) -> Iterator[Paragraph]:
    return (entry for entry in entries if isinstance(entry, Paragraph))


def _new_sections(proposed: Proposed) -> frozenset[str]:
    """The sections and chapters that a change starts. Nothing of them can lie outside the register."""

    def sections(paragraphs: Iterable[Paragraph]) -> frozenset[str]:
        return frozenset().union(*(lineage(paragraph.number)[:-1] for paragraph in paragraphs))

    registered = (paragraph for paragraph in proposed.before.paragraphs if paragraph.source != proposed.name)
    return sections(proposed.after.paragraphs) - sections(registered)
