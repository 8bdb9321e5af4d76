import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import html

from semcompliance.codebook.register import load_register
from semcompliance.oracles.coverage import calculates
from semcompliance.oracles.fingerprints import every_version
from semcompliance.oracles.models import Run
from tests.support.register import SUBMISSIONS, Form, url, words
from tests.support.runs import content, run

pytestmark = pytest.mark.usefixtures("bundled")


def identity_of(number):
    return load_register().after("Mod_01_26").find(number)[0].identity


def tried(client, identity, text="", **values):
    page = html.fromstring(client.get(url("oracles:try", identity), {"text": text}).content)
    example = dict(page.xpath("//*[@id='try']/form")[0].form_values())
    return words(client.get(url("oracles:try", identity), example | {f"case-{k}": v for k, v in values.items()}))


def test_it_lists_its_suites_with_their_last_verdicts(behind, viewer_client):
    said = words(viewer_client.get(url("codebook:entry", identity_of("F.4.3.4"))))

    assert "Tests Does not conform" in said
    assert "2 of 3 do not conform" in said
    assert "No suite tests this yet" in words(viewer_client.get(url("codebook:entry", identity_of("F.4.3.5"))))


def test_a_paragraph_that_only_feeds_results_is_not_called_tested(tester, viewer_client):
    rows = "period,unit_type,QCOB,QDIFFTRACK,PSTR,PIMB,CSLLB,CSLLA,system CDIFFCNP\n1,cmu,5,3,500,600,900,900,-200\n"
    assert run(tester, rows, subject="F.18.7", selection="after Mod_17_21").conforms

    said = words(viewer_client.get(url("codebook:entry", identity_of("F.18.7.3"))))

    assert "Tested only through other results" in said


def test_prose_has_nothing_to_try(viewer_client):
    assert "Try one case" not in words(viewer_client.get(url("codebook:entry", SUBMISSIONS)))


def test_one_case_gives_the_codes_value_and_stores_nothing(viewer_client):
    said = tried(viewer_client, "daily-price-deviation", DAPIMB="10, 20, 30")

    assert "SDPIMB = 10 €/MWh" in said
    assert "as entered" in said
    assert "Incomplete" not in said
    assert not Run.objects.exists()


def test_a_system_value_is_judged_and_explained(viewer_client):
    said = tried(viewer_client, identity_of("F.4.3.4"), QD="100", FCLAF="0.8", QAB="-40", **{"system-QABLF": "-50"})

    assert "QABLF System diverges" in said
    assert "Fits the text before Mod_21_19" in said


def test_the_text_on_the_page_is_the_one_tried(viewer_client):
    said = tried(viewer_client, "daily-price-deviation", "before:Mod_09_23", DAPIMB="10 20 30", **{"in-g": "no no yes"})

    assert "SDPIMB is undefined" in said
    assert "square root" in said


@pytest.mark.parametrize(
    ("prices", "message"), [("10 ten 30", '"ten" is not a number'), ("10 20", "another list has 3"), ("", "required")]
)
def test_a_wrong_value_is_explained_beside_its_field(viewer_client, prices, message):
    said = tried(viewer_client, "daily-price-deviation", "before:Mod_09_23", DAPIMB=prices)

    assert message in said.partition("DAPIMB (€/MWh):")[2]


@pytest.mark.any_database
def test_the_example_gives_a_value_for_every_bundled_formula(viewer_client):
    register = load_register()
    modifications = {each.id for each in register.modifications}
    for entry in filter(calculates, every_version(register)):
        side = "after" if entry.source in modifications else "baseline"
        said = tried(viewer_client, entry.identity, f"{side}:{entry.source}")

        assert "It reads" in said, (entry.label, said)
        assert " is missing" not in said, (entry.label, said)


def test_the_workbook_can_be_uploaded_as_it_is(tester_client):
    workbook = content(
        tester_client.get(url("oracles:template", "reserve-scarcity-price"), {"text": "after:Mod_01_26"})
    )
    page = html.fromstring(tester_client.get(url("codebook:entry", "reserve-scarcity-price")).content)

    form = Form(tester_client, page.xpath("//a[.='Upload cases']/@href")[0])
    form.refused(files=SimpleUploadedFile("cases.xlsx", workbook))
    form.save(run="")

    assert (Run.objects.get().subject, Run.objects.get().conforms) == ("E.4.2.2", True)
