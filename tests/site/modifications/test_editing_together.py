"""Every form that edits a record tells the second person to save, and shows them both answers."""

import pytest

from semcompliance.codebook.models import Baseline, UnitType, Version
from semcompliance.modifications import proposals
from semcompliance.modifications.models import AgendaItem, ChangeRequest
from tests.support.register import SUBMISSIONS, Form, approved, url


def version(identity):
    return Version.objects.get(identity=identity, amendment=None).pk


FORMS = {
    "baseline": lambda each: (url("codebook:edit_baseline", Baseline.objects.last().pk), "note"),
    "unit type": lambda each: (url("codebook:edit_unit_type", UnitType.objects.last().pk), "long_name"),
    "paragraph": lambda each: (url("codebook:edit", version(SUBMISSIONS)), "text"),
    "definition": lambda each: (url("codebook:edit", version("term-metered-quantity")), "text"),
    "parameter": lambda each: (url("codebook:edit", version("price-floor")) + "?value=undated", "origin"),
    "reading": lambda each: (url("codebook:reading", version("term-short-term-reserve-quantity")), "reading_reason"),
    "meeting": lambda each: (url("edit_meeting", 95), "note"),
    "views": lambda each: (url("edit_views", AgendaItem.objects.get().pk), "views"),
    "report": lambda each: (url("report", each), "legal_review"),
    "assessment": lambda each: (url("assess", each), "impact_assessment"),
    "answer": lambda each: (url("answer", proposals.ask(each, "Why?", None).pk), "answer"),
    "change request": lambda each: (
        url("edit_request", each, ChangeRequest.objects.create(modification=each, reference="CR73").pk),
        "description",
    ),
}


@pytest.mark.parametrize("record", FORMS)
def test_the_second_to_save_sees_both_and_can_then_save(proposal, secretariat_client, record):
    address, field = FORMS[record](proposal)
    mine = Form(secretariat_client, address)
    Form(secretariat_client, address).save(**{field: "Theirs"})
    assert "They saved: Theirs" in mine.refused(**{field: "Mine"})
    mine.save()
    assert Form(secretariat_client, address)[field] == "Mine"


def test_an_effective_date_is_not_overwritten_unseen(drafted, secretariat_client):
    mine = Form(secretariat_client, url("effect", approved(drafted)))
    Form(secretariat_client, mine.address).save(effective="2026-06-01")
    assert "Someone else changed this" in mine.refused(effective="2026-07-01")
