from django.apps import apps
from django.conf import settings
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from semcompliance.accounts import audit
from tests.support import crowd


def test_every_record_that_a_person_can_change_keeps_its_history():
    ours = [model for model in apps.get_models() if model._meta.app_config.name in settings.PRODUCT_APPS]
    unrecorded = {m._meta.label for m in ours if m not in audit.kinds().values() and not hasattr(m, "instance_type")}
    never_edited = {
        "oracles.Run",
        "oracles.Reliance",
        "oracles.StoredFile",
        "oracles.ManualResult",
        "reports.IssuedReport",
    }
    worked_out = {"imports.Extract", "assurance.Analysis", "assurance.Assessment"}
    worked_out |= {"oracles.Appraisal", "oracles.Retest", "oracles.Weighing", "oracles.Step"}
    conveniences = {"oracles.RememberedColumn", "web.Installation"}
    kept_with_its_modification = {"codebook.Amendment"}
    assert unrecorded - never_edited - worked_out - conveniences - kept_with_its_modification == set()


def test_the_history_of_every_kind_of_record_can_be_read(site):
    client = site("administrator")
    for label, model in audit.kinds().items():
        page = client.get(reverse("accounts:history", args=[label, model.objects.order_by("pk").last().pk]))
        assert (page.status_code, "Added" in page.text, "<x-mark" in page.text) == (200, True, False), label


def test_the_audit_of_one_kind_takes_no_more_queries_for_more_changes(site):
    def queries(label, changes):
        with CaptureQueriesContext(connection) as made:
            audit.entries(audit.everything(label)[:changes])
        return len(made)

    crowd.add(4)
    assert [label for label in audit.kinds() if queries(label, 4) > queries(label, 2)] == []
