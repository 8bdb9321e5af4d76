"""Publishing a baseline, and correcting what one takes in."""

from collections.abc import Collection, Iterator

from django.db import transaction

from calculations.faults import Fault, refuse_any
from semcompliance.accounts.models import User
from semcompliance.codebook.models import Amendment, Baseline
from semcompliance.web.templatetags.formats import day


@transaction.atomic
def publish(baseline: Baseline, takes_in: Collection[Amendment], by: User | None) -> None:
    """Saves a new or corrected baseline. It takes in only what is approved, and in force by its publication."""
    held = set(baseline.takes_in.all()) if baseline.pk else set()
    added = [each for each in takes_in if each not in held]
    refuse_any([*_out_of_order(baseline), *(fault for each in added for fault in _unfit(each, baseline, takes_in))])
    baseline.save_as(by)
    for amendment in held.symmetric_difference(takes_in):
        # The history is kept on the whole modification, of which an amendment is a part.
        whole = amendment.modification
        whole.taken_in = None if amendment in held else baseline
        whole.save_as(by)


def _out_of_order(baseline: Baseline) -> Iterator[Fault]:
    if not baseline.published:
        return
    for other in Baseline.objects.exclude(pk=baseline.pk):
        earlier = baseline.pk is None or other.pk < baseline.pk
        if (
            other.published
            and other.published != baseline.published
            and earlier != (other.published < baseline.published)
        ):
            cause = f"{other} comes {'before' if earlier else 'after'} it, and was published on {day(other.published)}."
            yield Fault(cause, "Check the date of publication.")


def _unfit(amendment: Amendment, baseline: Baseline, takes_in: Collection[Amendment]) -> Iterator[Fault]:
    mend = "Leave it for a later baseline."
    if amendment.taken_in:
        yield Fault(f"{amendment} is already in baseline {amendment.taken_in}.", "Leave it out of this one.")
    elif not amendment.approved:
        yield Fault(f"{amendment} is not approved.", mend)
    elif amendment.effective and baseline.published and amendment.effective > baseline.published:
        yield Fault(f"{amendment} takes effect on {day(amendment.effective)}, after this is published.", mend)
    for needed in Amendment.objects.filter(reference__in=amendment.depends_on, taken_in=None):
        if needed not in takes_in:
            yield Fault(f"{amendment} depends on {needed}, which no baseline takes in.", "Take in both, or neither.")
