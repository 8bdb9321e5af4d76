from calculations.cases.interface import CaseFile
from calculations.code.selection import Selector
from calculations.verdicts.check import run_check
from calculations.verdicts.request import Request
from semcompliance.codebook.register import load_register
from semcompliance.modifications import bundled, proposals
from tests.support.register import insert


def test_the_first_drafting_can_be_tested_at_once(db, tmp_path):
    bundled.load_calendar()
    first = load_register().baseline("First")
    assert [*first.paragraphs, *first.terms] == []

    insert(proposals.raise_proposal("Mod_01_26", None, title="Doubling"), "H.1.1", "$$A_γ = 2 \\times B_γ$$")
    cases = tmp_path / "cases.csv"
    cases.write_text("period,B,system A\n2026-02-03 10:00,3,6\n")
    request = Request([CaseFile(cases.name, cases)], "H.1.1", Selector(after="Mod_01_26"))
    assert run_check(load_register(), request).summary.clean
