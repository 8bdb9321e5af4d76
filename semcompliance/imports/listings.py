"""Loads the register of modifications from a spreadsheet."""

from dataclasses import dataclass

from django.db import transaction

from calculations.documents.spreadsheet import Listing
from calculations.faults import counted
from calculations.plain import from_plain
from semcompliance.accounts.models import User
from semcompliance.imports import files
from semcompliance.imports.models import Import
from semcompliance.modifications import decisions, proposals
from semcompliance.modifications.models import Modification, Status
from semcompliance.web.templatetags.formats import day


@dataclass(frozen=True)
class Row:
    listing: Listing
    held: Modification | None

    @property
    def status(self) -> str:
        return Status(self.listing.status).label

    @property
    def caution(self) -> str:
        """Why some of the row will not be saved."""
        if self.is_ignored:
            return "The register records its approval, so its status stays as it is."
        if self.listing.effective and self.listing.status != Status.APPROVED:
            return "It is not approved, so its effective date is not kept."
        return ""

    @property
    def is_ignored(self) -> bool:
        """An old spreadsheet must not take a modification out of force."""
        return bool(self.held and self.held.approved and self.listing.status != Status.APPROVED)

    @property
    def changes(self) -> list[str]:
        listing, held = self.listing, self.held
        if held is None or self.is_ignored:
            return []
        dated = listing.effective and listing.status == Status.APPROVED
        found = {
            f"Status was {held.get_status_display()}.": listing.status != held.status,
            f"Stage was {held.stage}.": listing.closed not in (None, held.closed),
            f"Effective date was {day(held.effective) if held.effective else 'not set'}.": dated
            and listing.effective != held.effective,
            "Sections were not given.": listing.sections and not held.sections,
        }
        return [change for change, applies in found.items() if applies]


def rows_of(record: Import) -> list[Row]:
    held = {each.reference: each for each in Modification.objects.all()}
    listings = (from_plain(Listing, each) for each in record.extract.data)
    return [Row(listing, held.get(listing.id)) for listing in listings]


@transaction.atomic
def load(record: Import, by: User | None) -> list[str]:
    record = files.lock_waiting(record)
    rows = rows_of(record)
    new, changed = [row for row in rows if not row.held], [row for row in rows if row.changes]
    for row in [*new, *changed]:
        listing = row.listing
        modification = row.held or proposals.raise_proposal(
            listing.id, by, title=listing.title, revision=listing.version
        )
        modification.sections = modification.sections or listing.sections
        source = f"As {record.name} lists it."
        decisions.restate(
            modification, listing.status, by, source=source, effective=listing.effective, closed=listing.closed
        )
    same = len(rows) - len(new) - len(changed)
    outcome = [f"Added {counted(len(new), 'modification')}, updated {len(changed):,}, and left {same:,} as they were."]
    files.note_saved(record, outcome, by)
    return outcome
