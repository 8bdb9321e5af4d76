import csv
import json
from xml.etree.ElementTree import fromstring

import pdfplumber
import pytest

from semcompliance.cli import main

LOSSES = ("--clause", "F.4.3", "--after", "Mod_21_19")


@pytest.fixture
def run(bundled, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("semcompliance.startup.prepare", lambda: None)
    monkeypatch.setattr("semcompliance.startup.configure", lambda: None)
    (tmp_path / "trades.csv").write_text(
        "case,unit_type,QAO,QD,FCLAF,system QAOLF\nimport,ircu,10,5,0.8,8\nexport,ircu,10,-5,0.8,8\n"
    )
    return lambda *arguments: (main(["check", *arguments]), *capsys.readouterr())


def test_the_conclusion_comes_first_and_then_the_results_at_fault(run):
    status, out, _ = run("trades.csv", *LOSSES)
    assert status == 1
    assert out.startswith("The system follows the text as it stood before Mod_21_19")
    assert "case export: System diverges\n      Code 12.5, system 8." in out


def test_a_conforming_file_exits_with_nothing_found(run):
    assert run("trades.csv", "--clause", "f.4.3", "--before", "MOD 21-19")[0] == 0


def test_json_has_the_counts_and_the_explanations(run):
    printed = json.loads(run("trades.csv", *LOSSES, "--format", "json")[1])
    assert (printed["checks"], printed["verdicts"]) == (2, {"conforms": 1, "system_diverges": 1})
    assert printed["explanations"][0].items() >= {"kind": "version", "cause": "before Mod_21_19", "checks": 1}.items()


def test_junit_fails_a_test_for_each_divergence(run):
    assert fromstring(run("trades.csv", *LOSSES, "--format", "junit")[1]).attrib["failures"] == "1"


def test_results_and_a_report_are_written(run, tmp_path):
    run("trades.csv", *LOSSES, "--results", "out.csv", "--pdf", "out.pdf")
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["case"], float(row["code"]), row["explained_by"]) for row in rows] == [
        ("import", 8, ""),
        ("export", 12.5, "before Mod_21_19"),
    ]
    with pdfplumber.open(tmp_path / "out.pdf") as pdf:
        assert "before Mod_21_19" in " ".join(pdf.pages[0].extract_text().split())


def test_new_drafting_runs_with_mapped_and_set_columns(run, tmp_path):
    (tmp_path / "fee.md").write_text(r"X.1 $$CFEE = QM \times RATE$$")
    (tmp_path / "fees.csv").write_text("Metered,Charged\n4,10\n")
    columns = ("--map", "Metered=QM", "--map", "Charged=system CFEE", "--set", "RATE=2.5")
    assert run("fees.csv", "--drafting", "fee.md", *columns, "--tolerance", "0")[0] == 0


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("absent.csv", *LOSSES), "absent.csv"),
        (("trades.csv", "--drafting", "absent.md"), "absent.md"),
        (("trades.csv", "--clause", "F.4.3", "--as-of", "31/02/2024"), "is not a date"),
        (("trades.csv", *LOSSES, "--tolerance", "nan"), "is not a tolerance"),
        (("trades.csv", *LOSSES, "--set", "QD"), "NAME=VALUE"),
        (("trades.csv", *LOSSES, "--results", "out.txt"), ".csv or .xlsx"),
        (("trades.csv", *LOSSES, "--results", "trades.csv"), "destroy an input"),
        (("trades.csv", *LOSSES, "--pdf", "nowhere/out.pdf"), "no such folder"),
    ],
)
def test_a_refusal_goes_to_standard_error(run, arguments, said):
    status, out, error = run(*arguments)
    assert (status, out) == (2, "")
    assert said in error
