import pytest

from semcompliance.codebook.register import load_register
from semcompliance.imports.models import Import

pytestmark = pytest.mark.usefixtures("bundled")


@pytest.mark.parametrize("reference", ["Mod_21_19", "Mod_17_21", "Mod_09_23", "Mod_01_26"])
def test_exported_drafting_imports_back_and_changes_nothing(reference, viewer_client, secretariat_client, upload, save):
    register = load_register()
    data = b"".join(viewer_client.get(f"/modifications/{reference}/drafting.docx"))
    review = upload(secretariat_client, "drafting.docx", data)
    matches = review.context["review"].matches
    assert {match.drafted for match in matches} == set(register.modification(reference).entries)
    assert [warning for match in matches for warning in match.warnings] == []
    save(secretariat_client, review)
    assert not Import.objects.get().waiting
    assert load_register() == register
