from dataclasses import replace

import openpyxl
import pytest

from calculations.cases.interface import CaseFile
from calculations.code.entries import Paragraph
from calculations.code.selection import Selector
from calculations.drafting import statements
from calculations.exports.template import write_template
from calculations.verdicts.check import needs, run_check
from calculations.verdicts.request import Request
from semcompliance.codebook.bundle import bundled_register

REGISTER = bundled_register()
TEXT = REGISTER.after("Mod_01_26")
RUNNABLE = [each.number for each in TEXT.paragraphs if statements.read(each.runnable_text).equations]


def template(folder, number, text=TEXT):
    write_template(needs(text, number), text, number, path := folder / "template.xlsx")
    return path


@pytest.mark.parametrize("number", [*RUNNABLE, "F.4.3", "F.18.7", "qSTR"])
def test_each_templates_example_is_read_back_and_conforms(tmp_path, number):
    path = template(tmp_path, number)
    summary = run_check(REGISTER, Request([CaseFile(path.name, path)], number, Selector(after="Mod_01_26"))).summary
    assert list(summary.verdicts) == ["conforms"]
    assert not any(each.has_system for each in summary.variables)
    assert all(column.meaning for column in summary.columns)


def test_the_columns_and_an_answer_for_losses(tmp_path):
    book = openpyxl.load_workbook(template(tmp_path, "F.4.3.2"))
    header, first, *_ = book["Cases"].values
    assert header == ("case", "period", "unit_type", "QM", "FCLAF", "expected QMLF")
    assert first[3:] == (40, 0.97, 38.8)
    assert ("QM", "Metered Quantity, in MWh.") in book["Notes"].values


def test_the_rows_of_a_sum_have_a_sheet_of_their_own(tmp_path):
    book = openpyxl.load_workbook(template(tmp_path, "G.14.2.4"))
    assert next(book["Inputs"].values) == ("case", "day", "in H", "DAPIMB")
    assert next(book["Cases"].values) == ("case", "expected SDPIMB")


def test_new_drafting_has_a_template_too(tmp_path):
    new = Paragraph("new", "X.1.1", r"$$CX_{u\gamma} = \sum_o PX_{uo\gamma} \times 2$$")
    book = openpyxl.load_workbook(template(tmp_path, "X.1.1", replace(TEXT, entries={**TEXT.entries, "new": new})))
    assert list(book["Cases"].values)[1][-1] == pytest.approx(2 * (0.97 + 0.98 + 0.99))
