"""Setting a finding of lint aside, with a reason."""

from dataclasses import dataclass, replace

from django.core import signing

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


def restore(key: str, by: User) -> None:
    require(by, Can.DRAFT)
    for dismissal in Dismissal.objects.filter(key=key.replace("\0", "")):
        dismissal.delete()


def token(finding: Finding) -> str:
    """Findings are not stored, so a link carries one, signed so that it cannot be made up."""
    facts = [finding.rule, finding.paragraph, finding.cause, "", finding.identity]
    return signing.Signer(salt=__name__).sign_object(facts, compress=True)


def named_by(signed: str) -> Finding:
    try:
        return Finding(*signing.Signer(salt=__name__).unsign_object(signed))
    except signing.BadSignature:
        raise Refusal(Fault("This link names no finding.", "Open the list of faults, and choose it there.")) from None
