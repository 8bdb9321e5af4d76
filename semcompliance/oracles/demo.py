"""The example runs that `serve --demo` adds, as `fixtures/demo/demo.yaml` lists them."""

from typing import Any

import yaml
from django.conf import settings
from django.db import transaction

from calculations.verdicts.request import Drafting
from semcompliance.accounts.models import Role, User
from semcompliance.codebook.register import load_register
from semcompliance.modifications import decisions, delivery
from semcompliance.modifications.models import ChangeRequest, Modification, Release, Status
from semcompliance.oracles import findings, runs, selections, signoff, suites
from semcompliance.oracles.manual import keeping
from semcompliance.oracles.models import Run, StoredFile, Suite
from semcompliance.oracles.models.runs import SettlementRun

MADE_UP = "An example, made up for the demo."


@transaction.atomic
def load() -> None:
    """Once only, and in the names of the people that `people.cast_demo` makes."""
    if Suite.objects.filter(example=True).exists():
        return
    plan = yaml.safe_load((settings.FIXTURES / "demo" / "demo.yaml").read_text("utf-8"))
    tester, analyst, secretariat = (User.objects.get(username=r) for r in (Role.TESTER, Role.ANALYST, Role.SECRETARIAT))
    source = runs.Provenance(_deliver(plan["delivery"], secretariat), SettlementRun.INITIAL)
    for each in plan["suites"]:
        suite = Suite(name=each["name"], description=each["description"], example=True)
        contents = suites.Contents([_file(name, tester) for name in each["files"]], _subject(each))
        for text in each["texts"]:
            run = runs.start(
                suite, contents, selections.read(text), tester, source if each.get("from_the_release") else None
            )
            if "finding" in each:
                _follow(run, each["finding"], tester, analyst)
    for planned in plan["manual_tests"]:
        _test_by_hand(planned, tester, source.release)
    for reference in plan["signed_off"]:
        signoff.sign_off(Modification.objects.get(reference=reference), analyst, MADE_UP)


def _deliver(plan: dict[str, Any], by: User) -> Release:
    modification = Modification.objects.get(reference=plan["modification"])
    decisions.decide(
        modification, Status.APPROVED, plan["approved"], by, note=MADE_UP, effect=Modification.Effect.RELEASE
    )
    release = Release(name=plan["release"], delivered=plan["delivered"], note=MADE_UP)
    delivery.save_release(release, by)
    request = ChangeRequest(
        modification=modification, reference=plan["change_request"], description=MADE_UP, release=release
    )
    delivery.save_change_request(request, by)
    return release


def _test_by_hand(plan: dict[str, str], by: User, release: Release | None) -> None:
    (entry,) = load_register().after(plan["after"]).find(plan["clause"])
    test = keeping.write(entry, plan["title"], plan["steps"], plan["expected"], by)
    keeping.record(test, True, f"{plan['actual']} {MADE_UP}", by, release)


def _subject(plan: dict[str, str]) -> str | Drafting:
    if name := plan.get("drafting"):
        return Drafting(name, (settings.FIXTURES / "demo" / name).read_text("utf-8"))
    return plan["subject"]


def _file(name: str, by: User) -> StoredFile:
    with (settings.FIXTURES / "demo" / name).open("rb") as content:
        return suites.keep_file(name, content, by)


def _follow(run: Run, plan: dict[str, str], tester: User, owner: User) -> None:
    """Raise a finding for each cause, and close those that this run answers."""
    for finding in findings.raise_findings(run, tester):
        finding.owner = owner
        finding.proposal = Modification.objects.filter(reference=plan.get("mended_by")).first()
        findings.save(finding, owner)
        if "comment" in plan:
            findings.comment(finding, plan["comment"], owner)
    for finding in findings.answered_by(run, run.version.suite.findings.filter(closed_at=None)):
        findings.close(finding, owner)
