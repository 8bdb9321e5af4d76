import io
from xml.etree import ElementTree

import openpyxl
import pytest

from semcompliance.oracles import worker
from semcompliance.oracles.models import Run, Suite
from tests.site.api.support import INPUTS, MENDED, SYSTEM, file


def test_small_files_come_back_checked(run):
    assert (run["status"], run["under_way"], run["conforms"]) == ("done", False, False)
    assert run["summary"]["verdicts"] == {"conforms": 2, "system_diverges": 1}
    assert (run["selection"], run["started_by"]) == ("after Mod_21_19", "tester")


def test_new_output_replaces_the_file_of_its_name_and_the_rest_stays(api, run):
    api("analyst").post("releases/", name="Release M")
    again = api("tester").upload("runs/", suite=run["suite"], files=file("system.csv", MENDED), release="Release M")
    assert (again["conforms"], again["suite_version"], again["release"]) == (True, 2, "Release M")
    assert again["selection"] == "after Mod_21_19"
    assert [each["name"] for each in again["files"]] == ["inputs.csv", "system.csv"]
    assert api("viewer").get(f"runs/{run['id']}/")["stale"] == ["The suite has a newer version."]
    (fixed,) = api("viewer").rows(f"runs/{run['id']}/compare/{again['id']}/", movement="fixed")
    assert (fixed["earlier"]["system"], fixed["later"]["system"]) == (20, 19.4)


def test_output_under_another_name_never_hides_behind_the_old(api, run):
    tester = api("tester")
    refused = tester.upload("runs/", 400, suite=run["suite"], files=file("build-7.csv", MENDED))
    assert "occurs twice" in refused["detail"]
    assert tester.upload("runs/", suite=run["suite"], files=file("build-7.csv", MENDED), remove="system.csv")[
        "conforms"
    ]


def test_only_the_same_files_keep_their_release(api, run):
    api("analyst").post("releases/", name="Release M")
    tester = api("tester")
    tester.post("runs/", suite=run["suite"], release="Release M")
    assert tester.post("runs/", suite=run["suite"], before="Mod_21_19")["release"] == "Release M"
    assert tester.upload("runs/", suite=run["suite"], files=file("system.csv", MENDED))["release"] is None
    assert tester.post("runs/", suite=run["suite"], by_row=True)["selection"] == ""


def test_drafting_and_the_options_of_the_command_line(api):
    cases = file("a.csv", "case,Volume,system CX\na,3,6.4\n")
    drafting = file("x.md", "X.1.1 It is:\n\n$$CX = QX \\times PX$$\n")
    options = {"map": ["Volume=QX"], "set": ["PX=2"], "tolerance": "0.5"}
    suite = api("tester").upload("suites/", files=cases, drafting=drafting, **options)
    kept = {"set_values": {"PX": "2"}, "header_map": {"Volume": "QX"}, "timezone": "", "period_ending": False}
    assert suite["current"]["options"] == kept
    assert api("tester").post("runs/", suite=suite["id"])["conforms"]


def test_a_suite_keeps_its_times_as_ends_until_it_is_told_otherwise(api):
    cases = file("a.csv", "period,QM,FCLAF,system QMLF\n2025-02-03 10:30,1,1,1\n")
    run = api("tester").upload("runs/", files=cases, clause="F.4.3.2", period_ending="true")
    again = api("tester").upload("runs/", suite=run["suite"])
    undone = api("tester").upload("runs/", suite=run["suite"], period_ending="false")
    assert "ends of 30-minute periods" in str(again["summary"]["notes"])
    assert "ends of 30-minute periods" not in str(undone["summary"]["notes"])


def test_a_refusal_names_the_cell_and_keeps_no_suite(api):
    files = file("a.csv", "case,QM,FCLAF,system QMLF\na,ten,1,1\n")
    (fault,) = api("tester").upload("runs/", 400, files=files, clause="F.4.3.2")["faults"]
    assert fault.items() >= {"file": "a.csv", "row": 2, "column": "QM", "cause": '"ten" is not a number.'}.items()
    assert not Suite.objects.exists()


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"tolerence": "1"}, 'Did you mean "tolerance"?'),
        ({"tolerance": "-1"}, "not a tolerance"),
        ({"set": "FCLAF"}, "NAME=VALUE"),
        ({"set": ["FCLAF=1", "FCLAF=2"]}, "only once"),
        ({"before": "Mod_21_19", "after": "Mod_21_19"}, "in one way"),
        ({"release": "Release Z"}, 'none with the name "Release Z"'),
        ({"remove": "other.csv"}, "Its files are inputs.csv and system.csv"),
        ({"suite": 10**30}, "no suite"),
    ],
)
def test_a_mistaken_request_is_refused(api, run, fields, said):
    assert said in api("tester").upload("runs/", 400, **{"suite": run["suite"], **fields})["detail"]


def test_results_are_filtered_sorted_and_paged(api, run):
    viewer, address = api("viewer"), f"runs/{run['id']}/results/"
    (failing,) = viewer.rows(address, verdict="failing")
    assert failing["key"] == {"unit": "GU_2", "period": "2024-07-03T10:00+01:00"}
    assert (failing["code"], failing["expected"], failing["system"], failing["difference"]) == (19.4, None, 20, 0.6)
    second = viewer.get(address, sort="-code", page_size=2, page=2)
    assert (second["count"], second["next"], [row["code"] for row in second["results"]]) == (3, None, [-5])
    assert [row["code"] for row in viewer.rows(address, day="2024-07-04")] == [-5]
    assert viewer.rows(address, verdict="all_differ") == []
    assert "sort by unit" in viewer.get(address, 400, sort="size")["detail"]
    assert viewer.get(f"{address}{failing['number']}/")["working"]["steps"][0]["value"] == "19.4"
    viewer.get(f"{address}3/", 404)


def test_a_runs_downloads(api, run):
    viewer, address = api("viewer"), f"runs/{run['id']}/"
    report = ElementTree.fromstring(viewer.get(f"{address}junit.xml"))
    assert (report.get("tests"), report.get("failures")) == ("3", "1")
    assert b",19.4,,20,0.6,system_diverges" in viewer.get(f"{address}results.csv")
    assert len(viewer.get(f"{address}results.csv", verdict="failing").splitlines()) == 2
    for name in ("results.xlsx", "formulas.xlsx", "cases-with-verdicts.xlsx"):
        book = openpyxl.load_workbook(io.BytesIO(viewer.get(address + name)))
        assert any("system_diverges" in row for row in book.worksheets[0].values)
    assert viewer.get(f"suites/{run['suite']}/files/{run['files'][0]['id']}/") == INPUTS.encode()


@pytest.mark.usefixtures("queueing")
class TestLargeFiles:
    def test_a_run_has_no_results_until_its_worker_is_done(self, api, run):
        viewer, address = api("viewer"), f"runs/{run['id']}/"
        assert (run["status"], run["under_way"], run["summary"]) == ("queued", True, None)
        assert "Ask again" in viewer.get(f"{address}junit.xml", 409)["detail"]
        worker.execute.call(run["id"])
        assert viewer.get(address)["conforming"] == 2

    def test_a_run_that_is_refused_later_is_an_error_to_a_build(self, api):
        queued = api("tester").upload("runs/", files=file("system.csv", SYSTEM), clause="F.4.3.2")
        worker.execute.call(queued["id"])
        ended = api("tester").get(f"runs/{queued['id']}/")
        assert (ended["status"], ended["conforms"]) == ("refused", False)
        report = ElementTree.fromstring(api("tester").get(f"runs/{queued['id']}/junit.xml"))
        assert report.get("errors") == "1"
        assert ended["faults"][0]["cause"] in report.findtext(".//error")

    def test_a_run_can_be_cancelled(self, api, run):
        assert api("tester").post(f"runs/{run['id']}/cancel/")["status"] == "cancelled"


def test_a_preview_starts_nothing(api):
    shown = api("tester").upload("runs/preview/", 200, files=file("a.csv", "Unit,Qty\nA,1\n"), clause="F.4.3.2")
    assert [(each["header"], each["meaning"]) for each in shown["columns"]] == [("Unit", "unit"), ("Qty", "")]
    assert not Run.objects.exists()


def test_lists_are_filtered(api, run):
    viewer = api("viewer")
    assert [each["id"] for each in viewer.rows("runs/", suite=run["suite"], conforms="false")] == [run["id"]]
    assert viewer.rows("runs/", conforms="true") == []
    viewer.get("runs/", 400, conforms="maybe")
    api("tester").patch(f"suites/{run['suite']}/", retired=True)
    assert viewer.rows("suites/", retired="false") == []
    (suite,) = viewer.rows("suites/", q="f.4")
    assert (suite["name"], suite["last_run"]) == ("Losses", run["id"])


def test_a_finding_from_its_raising_to_its_close(api, run):
    tester = api("tester")
    (finding,) = tester.post("findings/", run=run["id"], causes=[run["divergences"][0]["cause"]])["findings"]
    address = f"findings/{finding['id']}/"
    assert tester.patch(address, owner="tester").items() >= {"owner": "tester", "kind": "system_defect"}.items()
    assert "only with a reason" in tester.patch(address, 400, kind="accepted")["detail"]
    tester.post(f"{address}comments/", text="Reported to the vendor.")
    tester.post(f"{address}close/", 400)
    again = tester.upload("runs/", suite=run["suite"], files=file("system.csv", MENDED))
    assert tester.post(f"{address}close/")["closed_by_run"] == again["id"]
    assert tester.rows("findings/", open="true") == []
    assert tester.post(f"{address}reopen/")["open"]
    assert tester.rows(f"{address}comments/")[0]["text"] == "Reported to the vendor."


def test_a_report_is_kept_as_it_was_issued(api, run):
    viewer = api("viewer")
    pdf = viewer.get(f"runs/{run['id']}/report.pdf")
    (report,) = viewer.rows("reports/")
    assert pdf.startswith(b"%PDF")
    assert viewer.get(f"reports/{report['id']}/report.pdf") == pdf
