"""Bringing a proposal's drafting on to a text that has moved beneath it."""

from dataclasses import dataclass

from django.db import transaction

from calculations.code.entries import Entry
from semcompliance.accounts.models import User
from semcompliance.codebook.models import Baseline, Version
from semcompliance.codebook.register import load_register
from semcompliance.codebook.rows import digest, entry_of
from semcompliance.codebook.versions import write
from semcompliance.modifications import drafting, proposals
from semcompliance.modifications.collisions import overtaken
from semcompliance.modifications.merging import merge_entries
from semcompliance.modifications.models import Modification


@dataclass(frozen=True)
class Outcome:
    merged: list[str]
    left: list[str]
    """Entries in which both changed the same words, so that a person must choose."""


@transaction.atomic
def catch_up(modification: Modification, by: User, correction: str = "") -> Outcome:
    """Builds on whatever has changed its entries, and keeps both sets of changes wherever they do not meet."""
    drafting.guard(modification, by, correction)
    if movers := set(overtaken(modification, load_register()).values()):
        baselines = list(Baseline.objects.filter(name__in=movers))
        needed = sorted(movers - {each.name for each in baselines})
        on = baselines[-1] if baselines else modification.drafted_on
        proposals.amend(modification, by, drafted_on=on, depends_on=[*modification.depends_on, *needed])
    beneath = load_register().before(modification.reference).entries
    merged, left = [], []
    for version in modification.versions.order_by("pk"):
        now = beneath.get(version.identity)
        if version.drafted_over in ("", digest(now)):
            continue
        was = _drafted_over(version)
        if was and now and (both := merge_entries(was, now, entry_of(version))):
            write(version, both, by)
            version.drafted_over = digest(now)
            version.save_as(by)
            merged.append(str(version))
        else:
            left.append(str(version))
    return Outcome(list(dict.fromkeys(merged)), list(dict.fromkeys(left)))


def _drafted_over(version: Version) -> Entry | None:
    """The entry that its author saw beneath it, from the history."""
    past = (entry_of(row, version.source) for row in Version.history.filter(identity=version.identity))
    return next((each for each in past if digest(each) == version.drafted_over), None)
