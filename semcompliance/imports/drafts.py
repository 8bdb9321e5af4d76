"""Saves drafting: its "before" to the baseline where that lacks it, and its "after" to the modification."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from calculations.code.entries import Entry, Paragraph, Provision, Term
from calculations.code.text import CodeText
from calculations.documents.entries import entry_after, entry_before
from calculations.documents.matching import Item, Match
from calculations.faults import Fault, listed, refuse_any
from semcompliance.accounts.models import User
from semcompliance.codebook import versions
from semcompliance.codebook.models import Baseline, Option
from semcompliance.codebook.rows import entry_of
from semcompliance.imports.parameters import ParameterMatch
from semcompliance.imports.review import matcher_for
from semcompliance.modifications import drafting, renumbering
from semcompliance.modifications.models import Modification


def save_drafting(modification: Modification, items: Sequence[Item], by: User | None, source: str) -> list[str]:
    _refuse_repeats(items)
    matcher = matcher_for(modification, None, [])
    matches = [matcher.match(item) for item in items]
    outcome = _save_before(modification, matches, by)
    matcher = matcher_for(modification, None, [])
    matches = [matcher.match(item) for item in items]
    entries = [entry_after(match, match.beneath, versions.new_identity()) for match in matches]
    changed = [
        entry for entry, match in zip(entries, matches, strict=True) if entry != (match.drafted or match.beneath)
    ]
    changed = _with_vacated_numbers(changed, matches)
    moved = _making_room(matcher.after, changed)
    _draft(modification, [*changed, *moved], by, source)
    unread = [entry for entry, match in zip(entries, matches, strict=True) if _lost_its_reading(entry, match)]
    return [
        *outcome,
        *_told(f"Saved the drafting of {{}} in {modification}.", changed),
        *_told("Moved the paragraphs that follow down, to {}.", moved),
        *_told("The earlier interpretation of {} no longer fits the text, so it was not carried over.", unread),
    ]


def save_parameters(
    modification: Modification, matches: Sequence[ParameterMatch], by: User | None, source: str
) -> list[str]:
    changed = [match.entry for match in matches if not match.is_saved_already]
    for parameter in changed:
        # A document shows its options as taken, so a parameter that an option changes goes to that option.
        optional = modification.versions.filter(identity=parameter.identity, option__isnull=False)
        version = optional.exclude(option__state=Option.State.LEFT).first()
        drafting.draft(modification, [parameter], by, version.option if version else None, correction=source)
    return _told(f"Saved the values of {{}} in {modification}.", changed)


def _refuse_repeats(items: Sequence[Item]) -> None:
    mend = "Give each its own number or name, or leave one out."
    faults = [Fault("Some drafting has no paragraph number.", mend) for item in items if not item.label]
    for side in ("old_label", "new_label"):
        labels = Counter(
            (getattr(item, side).upper() + item.symbol, item.part) for item in items if getattr(item, side)
        )
        faults += [Fault(f"{label} is drafted twice.", mend) for (label, _), times in labels.items() if times > 1]
    refuse_any(faults)


def _save_before(modification: Modification, matches: Sequence[Match], by: User | None) -> list[str]:
    baseline = modification.drafted_on or Baseline.objects.last()
    # Wording that came from another modification is for that one's own document to replace.
    own = [match for match in matches if not match.beneath or not match.beneath.source.startswith("Mod_")]
    entries = [
        entry for match in own if (entry := entry_before(match, versions.new_identity())) and entry != match.beneath
    ]
    if not entries or baseline is None:
        return []
    versions.record(baseline, entries, by)
    return _told(f'Kept the "before" of {{}} as the wording of baseline {baseline}.', entries)


def _with_vacated_numbers(entries: list[Provision], matches: Sequence[Match]) -> list[Provision]:
    """Where a deletion moves the next paragraphs up, the blank that it leaves takes the number that falls free."""
    taken = {match.item.new_label for match in matches}
    free = [
        match.item.old_label for match in matches if match.item.old_label not in {*taken, ""} and match.item.new_label
    ]
    deleted = {match.item.old_label for match in matches if not match.item.new_label} & taken
    return [
        replace(entry, number=free.pop(0))
        if isinstance(entry, Paragraph) and entry.blank and entry.number in deleted and free
        else entry
        for entry in entries
    ]


def _making_room(text: CodeText, entries: Sequence[Provision]) -> list[Paragraph]:
    """A document shows only an extract, so the paragraphs after an insertion may not all be in it."""
    text = text.with_entries(entries, text.label)
    moved: dict[str, Paragraph] = {}
    for entry in entries:
        if isinstance(entry, Paragraph) and not entry.is_heading:
            moved |= {each.identity: each for each in renumbering.making_room(text, entry)}
            text = text.with_entries(moved.values(), text.label)
    return list(moved.values())


def _draft(modification: Modification, entries: Sequence[Provision], by: User | None, source: str) -> None:
    """A document shows its options as taken, so an entry that an option changes goes to that option."""
    held = modification.versions.select_related("option", "amendment")
    optional = {each.identity: each for each in held if each.option and each.option.state != each.option.State.LEFT}
    main: list[Entry] = [entry for entry in entries if entry.identity not in optional]
    base = matcher_for(modification, None, []).before.entries
    renamings = [
        (term.name, each.name)
        for key, each in optional.items()
        if each.name and isinstance(term := base.get(key), Term)
    ]
    texts = {entry.identity: entry for entry in entries}
    for version in held:
        # Where the option changes only a name, the new wording belongs to the main drafting.
        twin, entry, current = optional.get(version.identity), texts.get(version.identity), entry_of(version)
        if (
            not version.option
            and twin
            and entry
            and twin.text == version.text
            and isinstance(current, Paragraph | Term)
        ):
            main.append(replace(current, text=_without(renamings, entry.text), summary=entry.summary))
    if main:
        drafting.draft(modification, main, by, correction=source)
    for option in {each.option for each in optional.values()}:
        if chosen := [
            entry for entry in entries if entry.identity in optional and optional[entry.identity].option == option
        ]:
            drafting.draft(modification, chosen, by, option, correction=source)


def _without(renamings: Iterable[tuple[str, str]], text: str) -> str:
    for old, new in renamings:
        text = text.replace(new, old)
    return text


def _lost_its_reading(entry: Provision, match: Match) -> bool:
    earlier = match.drafted or match.beneath
    return bool(earlier and earlier.reading and not entry.reading and not entry.blank)


def _told(sentence: str, entries: Iterable[Entry]) -> list[str]:
    labels = listed(entry.label for entry in entries)
    return [sentence.replace("{}", labels, 1)] if labels else []
