"""Changes that the formulas do not show, and that no proof therefore covers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from calculations.analysis.comparing.editorial import Editor
from calculations.analysis.comparing.result import UNKNOWN, Change
from calculations.analysis.definitions import Definitions
from calculations.analysis.proposed import UNNUMBERED, Proposed
from calculations.binding.rules import provisions_of
from calculations.code.entries import Entry, Paragraph, Provision, Term
from calculations.code.reading import statement_in
from calculations.code.text import CodeText
from calculations.drafting.paragraphs import NUMBER
from calculations.drafting.pieces import pieces
from calculations.drafting.statements import Problem, Statement
from calculations.faults import listed

MOST_NAMED = 10
_FACTS = {
    "symbol": "symbol",
    "unit": "unit",
    "kind": "kind of value",
    "choices": "list of values",
    "placeholder": "placeholder",
    "key": "key",
}
"""What an entry holds beside its words and formulas, and that decides what they mean."""


@dataclass(frozen=True)
class _Rewording:
    """One provision before and after. It is None where it is absent or blank."""

    old: Provision | None
    new: Provision | None
    old_statement: Statement
    new_statement: Statement

    @classmethod
    def of(cls, old: Provision | None, new: Provision | None, proposed: Proposed) -> "_Rewording":
        return cls(old, new, _statement(old, proposed.before), _statement(new, proposed.after))

    @property
    def entry(self) -> Provision:
        entry = self.new or self.old
        assert entry
        return entry

    @property
    def faults(self) -> list[Problem]:
        return [*self.new_statement.faults, *self.old_statement.faults]

    @property
    def changes_algebra(self) -> bool:
        return self.old_statement.algebra != self.new_statement.algebra

    @property
    def changes_a_start_or_ranking(self) -> bool:
        old, new = self.old_statement, self.new_statement
        return (old.starts, old.rankings) != (new.starts, new.rankings)

    def doubt(self, reason: str, variable: str = "") -> Change:
        return Change(variable, self.entry.label, self.entry.identity, UNKNOWN, reason)


def unprovable(proposed: Proposed, after: Definitions) -> Iterator[Change]:
    """Redrafted formulas that cannot be read, and inputs that are defined anew in words alone."""
    for rewording in _rewordings(proposed):
        if faults := rewording.faults:
            yield rewording.doubt(f"It cannot be read as algebra. {faults[0].cause}")
        elif rewording.changes_a_start_or_ranking:
            yield rewording.doubt("A starting value or a ranking changes, which the prover does not follow.")
        elif inputs := _redefined_in_words(rewording, after):
            reason = "Its definition changes in words alone. Add an interpretation of each text to see the effect."
            yield rewording.doubt(reason, listed(inputs))


def without_the_unreadable(proposed: Proposed) -> Proposed:
    """A formula that was lost or cannot be read has not been repealed, so its paragraph is left as it was."""
    entries, overriding = dict(proposed.after.entries), list(proposed.after.overriding)
    for rewording in _rewordings(proposed):
        old, new = rewording.old, rewording.new
        if new and rewording.faults:
            entries[new.identity] = old or replace(new, blank=True)
            overriding = [paragraph for paragraph in overriding if paragraph != new]
            overriding += [paragraph for paragraph in proposed.before.overriding if paragraph == old]
    return replace(proposed, after=replace(proposed.after, entries=entries, overriding=tuple(overriding)))


def notes(proposed: Proposed) -> Iterator[str]:
    if proposed.untracked:
        yield "The file tracks no changes, so it is set against the register's paragraphs with the same numbers."
    rewordings = _rewordings(proposed)
    labels = [rewording.entry.label for rewording in rewordings if _prose(rewording.old) != _prose(rewording.new)]
    if len(labels) > MOST_NAMED + 1:
        labels[MOST_NAMED:] = [f"{len(labels) - MOST_NAMED} more"]
    if labels:
        named = listed(labels).replace(UNNUMBERED, UNNUMBERED.lower())
        yield f"The words also change in {named}. A proof covers only the algebra."


def unaccounted(proposed: Proposed, changes: Sequence[Change]) -> list[Change]:
    """Every other change that is not plainly editorial, and any algebra that no comparison has covered."""
    doubts = [*_of_words(proposed, changes), *_of_facts(proposed)]
    already_doubted = {change.identity for change in changes if change.outcome == UNKNOWN}
    return [doubt for doubt in doubts if doubt.identity not in already_doubted]


def _of_words(proposed: Proposed, changes: Sequence[Change]) -> Iterator[Change]:
    compared = {change.identity for change in changes}
    rewordings, editor = _rewordings(proposed), Editor(proposed)
    struck_out = [rewording.old for rewording in rewordings if not rewording.new]
    put_in = [rewording.new for rewording in rewordings if not rewording.old]
    for rewording in rewordings:
        old, new = rewording.old, rewording.new
        if _is_an_unused_term(rewording, proposed):
            continue
        # A paragraph that is struck out in one place and put in at another has only moved.
        old = old or next((other for other in struck_out if not editor.changed_words(other, new)), None)
        new = new or next((other for other in put_in if not editor.changed_words(old, other)), None)
        was_compared = any(version.identity in compared for version in (old, new) if version)
        if words := editor.changed_words(old, new):
            yield rewording.doubt(f"Its words change ({words}), and a proof covers only the algebra.")
        elif not was_compared and _Rewording.of(old, new, proposed).changes_algebra:
            yield rewording.doubt("Its algebra changes in a way that the prover does not follow.")


def _of_facts(proposed: Proposed) -> Iterator[Change]:
    names_before = {term.name for term in proposed.before.terms}
    for old, new in proposed.versions():
        if not old or not new or old.blank or new.blank:
            continue
        changed = [words for fact, words in _FACTS.items() if getattr(old, fact, None) != getattr(new, fact, None)]
        # Words that used the other term would now mean this one.
        if isinstance(old, Term) and isinstance(new, Term) and new.name in names_before - {old.name}:
            changed.append("name, which was another term's")
        # Which units a formula is for is compared with the formula. Words, starts and rankings have no such test.
        if isinstance(old, Paragraph) and isinstance(new, Paragraph) and old.applies_to != new.applies_to:
            statement = _statement(new, proposed.after)
            if not statement.equations or statement.starts or statement.rankings or statement.not_run:
                changed.append("list of unit types")
        if changed:
            reason = f"A proof covers only the algebra, and not the change to its {listed(changed)}."
            yield Change("", new.label, new.identity, UNKNOWN, reason)


def _is_an_unused_term(rewording: _Rewording, proposed: Proposed) -> bool:
    """No value can rest on a definition that has no symbol, and that nothing else in either text names."""
    versions = [version for version in (rewording.old, rewording.new) if version]
    terms = [term for term in versions if isinstance(term, Term) and not term.symbol]
    if len(terms) < len(versions):
        return False
    elsewhere: list[str] = []
    for text in (proposed.before, proposed.after):
        elsewhere += [other.text for other in provisions_of(text) if other not in terms]
        # A formula names a Settlement Day by its d, and a Supplier Unit by what its paragraph applies to.
        elsewhere += [subscript.name for subscript in text.subscripts]
        elsewhere += [*text.unit_types.values(), *(parameter.name for parameter in text.parameters.values())]
    words = "\n".join(elsewhere).lower()
    # Without its last letter, "Party" is found in "Parties".
    return not any(term.name.lower()[:-1] in words for term in terms)


def _redefined_in_words(rewording: _Rewording, after: Definitions) -> list[str]:
    """The symbols that some formula reads, and whose definition changes with no change of algebra."""
    entry = rewording.entry
    if not (rewording.old and rewording.new) or rewording.changes_algebra:
        return []
    if isinstance(entry, Term):
        names = [entry.symbol]
    elif entry.number == UNNUMBERED and not rewording.new_statement.algebra:
        # A file gives its glossary entries before its first numbered paragraph.
        names = re.findall(r"\$([A-Za-z][A-Za-z0-9]*)", entry.text)
    else:
        names = []
    return [name for name in dict.fromkeys(names) if name and after.readers(name)]


def _rewordings(proposed: Proposed) -> list[_Rewording]:
    rewordings = []
    for versions in proposed.versions():
        old, new = map(_in_force, versions)
        rewording = _Rewording.of(old, new, proposed)
        if _texts(old) != _texts(new) or rewording.changes_algebra:
            rewordings.append(rewording)
    return rewordings


def _in_force(entry: Entry | None) -> Provision | None:
    return entry if isinstance(entry, Paragraph | Term) and not entry.blank else None


def _statement(entry: Provision | None, text: CodeText) -> Statement:
    return statement_in(entry.runnable_text if entry else "", text)


def _texts(entry: Provision | None) -> tuple[str, ...]:
    return (_squeezed(entry.text), _squeezed(entry.runnable_text)) if entry else ()


def _prose(entry: Provision | None) -> str:
    return _squeezed("".join(piece.text for piece in pieces(entry.text) if not piece.maths)) if entry else ""


def _squeezed(text: str) -> str:
    """Without spacing or cross-references, which lint looks after."""
    return re.sub(rf"{NUMBER}|\s+", "", text)
