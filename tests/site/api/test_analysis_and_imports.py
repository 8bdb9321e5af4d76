import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from semcompliance.modifications.models import Modification
from tests.site.api.support import file
from tests.support.word import levy_form


def test_a_fault_is_found_dismissed_and_shown_again(api):
    analyst, address = api("analyst"), "paragraphs/G.14.2.4/faults/?before=Mod_09_23"
    fault = next(each for each in analyst.get(address)["findings"] if each["rule"] == "range-mismatch")
    analyst.post("dismissals/", token=fault["token"], reason="Mod_09_23 mends it.")
    lint = analyst.get(address)
    assert fault not in lint["findings"]
    assert {each["reason"] for each in lint["dismissed"]} == {"Mod_09_23 mends it."}
    analyst.delete(f"dismissals/{fault['key']}/")
    assert fault in analyst.get(address)["findings"]


def test_what_a_modification_changes_and_its_effect_on_inputs(api):
    tester = api("tester")
    assert tester.get("modifications/Mod_21_19/comparison/")["result"]["outcome"] == "differs"
    inputs = file("a.csv", "case,qC,FCLAF\na,-100,0.5\n")
    made = tester.upload("modifications/Mod_21_19/effects-on-inputs/", files=inputs, set="unit_type=interconnector_cmu")
    assert "changes qCLF in 1 of 1" in made["headline"]
    assert tester.rows("modifications/Mod_21_19/effects-on-inputs/") == [made]


def test_a_runs_strength(api, run):
    assert "Slips caught" in [
        each["label"] for each in api("viewer").get(f"runs/{run['id']}/strength/")["result"]["scores"]
    ]


@pytest.mark.usefixtures("queueing")
def test_a_slow_analysis_says_to_wait(api):
    assert api("viewer").get("faults/", after="Mod_21_19") == {"waiting": True, "failure": "", "result": None}


def test_a_word_form_is_read_and_then_saved_in_the_callers_name(api, analyst):
    caller = api("analyst")
    record = caller.upload("imports/", file=SimpleUploadedFile("levy.docx", levy_form()))
    assert (record["read"]["id"], record["waiting"]) == ("Mod_90_26", True)
    caller.get("modifications/Mod_90_26/", 404)
    saved = caller.post(f"imports/{record['id']}/save/")
    assert (saved["modification"], saved["waiting"]) == ("Mod_90_26", False)
    assert Modification.history.filter(reference="Mod_90_26").first().history_user == analyst
    caller.post(f"imports/{record['id']}/save/", 400)


def test_only_the_secretariat_loads_a_spreadsheet(api):
    listing = "Mod ID,Title,Mod Status,Stage,Section Affected,Effective Date\nMod_90_20,A levy,Withdrawn,Closed,F.30,\n"
    api("analyst").upload("imports/", 403, file=file("register.csv", listing), kind="spreadsheet")
    record = api("secretariat").upload("imports/", file=file("register.csv", listing), kind="spreadsheet")
    address = f"imports/{record['id']}/"
    api("analyst").post(f"{address}save/", 403)
    api("analyst").delete(address, 403)
    api("secretariat").post(f"{address}save/")
    assert api("viewer").get("modifications/Mod_90_20/")["status"] == "withdrawn"
