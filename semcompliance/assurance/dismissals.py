"""Setting a finding of lint aside, with a reason."""

from dataclasses import dataclass, replace

from calculations.analysis.lint.findings import Finding, Lint
from calculations.faults import Fault, Refusal
from semcompliance.accounts.access import Can, require
from semcompliance.accounts.models import User
from semcompliance.assurance.models import Dismissal


@dataclass(frozen=True)
class SortedOut:
    lint: Lint
    """Without those that are dismissed."""
    dismissed: list[tuple[Finding, Dismissal]]


def sort_out(lint: Lint) -> SortedOut:
    held = {each.key: each for each in Dismissal.objects.select_related("by")} if lint.found else {}
    standing = tuple(each for each in lint.found if each.key not in held)
    return SortedOut(replace(lint, found=standing), [(each, held[each.key]) for each in lint.found if each.key in held])


def dismiss(finding: Finding, reason: str, by: User) -> Dismissal:
    require(by, Can.DRAFT)
    if not reason.strip():
        raise Refusal(Fault("A dismissal needs a reason.", "Say why this is not a fault, or why it can stay."))
    if held := Dismissal.objects.filter(key=finding.key).first():
        raise Refusal(Fault(f"{held.by} has already dismissed this.", f"The reason was: {held.reason}"))
    dismissal = Dismissal(
        key=finding.key, paragraph=finding.paragraph[:300], finding=finding.cause, reason=reason, by=by
    )
    dismissal.save_as(by)
    return dismissal


def restore(dismissal: Dismissal, by: User) -> None:
    require(by, Can.DRAFT)
    dismissal.delete()
