"""The workbook with live formulas, as LibreOffice calculates it. Each expected value was worked out by hand."""

import shutil
import subprocess
from io import BytesIO

import openpyxl
import pytest

from calculations.exports.live import desk, tracing
from calculations.exports.live.book import failing_first, write_live
from calculations.faults import Refusal
from tests.support.checks import check

HALF_HOURS = "2025-02-03 10:00", "2025-02-03 10:30", "2025-02-03 11:00"


def drafted(*formulas):
    return "\n\n".join(f"Z.1.{number} It is:\n\n{formula}" for number, formula in enumerate(formulas, 1))


def by_period(header, *rows):
    return "\n".join([f"period,{header}", *map(",".join, zip(HALF_HOURS, rows, strict=False))])


RUNNING = (
    drafted(r"$$X_\gamma = X_{\gamma-1} + A_\gamma$$"),
    by_period("A,opening X,system X", "1,10,0", "2,,0", "4,,0"),
)
TOTAL = (
    drafted(r"$$X_p = \sum_{u \in p} Y_u$$", r"$$Y_u = A_u \times B$$"),
    "unit,participant,A\na,P,1\nb,P,2\nc,Q,4",
    "B\n10",
    "participant,system X\nP,30\nQ,41",
)
CHECKS = {
    "precedence": (
        drafted(r"$$X = -A^2 - (B - A) / (A \times B) + \sqrt{|A - B|} + Round(B / 8, 2) + \lceil A / 3 \rceil$$"),
        "A,B,system X\n4,5,0\n0,5,0\n,5,0",
    ),
    "branches": (
        drafted(r"$$X = \begin{cases} 1 & A > 0 \text{ and } B > 0 \\ Max(A, -3) & \text{otherwise} \end{cases}$$"),
        "A,B,system X\n1,1,0\n-5,,0\n2,,0",
    ),
    "remainder": (drafted("$$X = Mod(A - 1, B)$$"), "A,B,system X\n-6,3,0\n8.5,-2,0\n1,0,0\n,2,0"),
    "total": TOTAL,
    "conditions": (
        drafted(r"$$X_\gamma = \max_{u, A_{u\gamma} < 0} A_{u\gamma} + \prod_{u, A_{u\gamma} > 0} A_{u\gamma}$$"),
        "unit,period,A\na,1,-2\nb,1,-7\nc,1,3\na,2,1\nb,2,1\nc,2,1",
        "period,system X\n1,0\n2,0",
    ),
    "recurrence": RUNNING,
    "ranking": (
        drafted(
            r"For each $u$, rank $Q_{uo}$ in order of decreasing $P_{uo}$, with position $k$."
            "\n\n"
            r"$$X_u = \sum_k Q_{uk} \times \sum_{k' < k} Q_{uk'}$$"
        ),
        "unit,acceptance,P,Q\na,1,5,2\na,2,9,3\na,3,1,7",
        "unit,system X\na,0",
    ),
    "integral": (
        drafted(r"$$X_\gamma = \int_\gamma Max(qA(t) - B, 0) \, dt$$"),
        "t,qA\n2025-02-03 09:30,-20\n2025-02-03 10:30,60",
        by_period("B,system X", "40,0"),
    ),
    "register": ("F.4.3.2", "case,QM,FCLAF,system QMLF\n=1+1,40,0.97,38.8"),
}
WORKED_BY_HAND = {
    "precedence": [-16 - 0.05 + 1 + 0.63 + 2, "undefined", "missing"],
    "branches": [1, -3, "missing"],
    "remainder": [2, -0.5, "undefined", "missing"],
    "total": [30, 40],
    "conditions": [1, "undefined"],
    "recurrence": [11, 13, 17],
    "ranking": [2 * 3 + 7 * 5],
    "integral": [20 / 2 / 4],
    "register": [38.8],
    "total with B changed": [3, 4],
    "recurrence with its opening changed": [101, 103, 107],
}
CHANGES = {"total with B changed": ("total", 10, 1), "recurrence with its opening changed": ("recurrence", 10, 100)}


def exported(*arguments, numbers=None):
    outcome = check(*arguments)
    write_live(outcome, range(outcome.summary.checks) if numbers is None else numbers, stream := BytesIO())
    return stream


def column(book, sheet, header):
    return next([cell.value for cell in cells[1:]] for cells in book[sheet].columns if cells[0].value == header)


@pytest.fixture(scope="module")
def workbooks():
    return {name: exported(*arguments) for name, arguments in CHECKS.items()}


@pytest.fixture(scope="module")
def recalculated(workbooks, tmp_path_factory):
    """openpyxl saves a formula without its value, so LibreOffice has to work each one out."""
    program = shutil.which("soffice") or pytest.skip("LibreOffice is not installed")
    folder = tmp_path_factory.mktemp("live")
    for name in WORKED_BY_HAND:
        original, old, new = CHANGES.get(name, (name, None, None))
        book = openpyxl.load_workbook(workbooks[original])
        for *_, cell in book["Inputs"].rows:
            cell.value = new if old and cell.value == old else cell.value
        book.save(folder / f"{name}.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    words = [program, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *folder.glob("*.xlsx")]
    subprocess.run(words, check=True, capture_output=True, timeout=300)
    return {name: openpyxl.load_workbook(folder / "out" / f"{name}.xlsx", data_only=True) for name in WORKED_BY_HAND}


@pytest.mark.parametrize("name", WORKED_BY_HAND)
def test_a_spreadsheet_program_gets_the_value_worked_out_by_hand(recalculated, name):
    assert column(recalculated[name], "Results", "calculated here") == pytest.approx(WORKED_BY_HAND[name])


def test_the_systems_values_stand_beside_the_formulas(recalculated):
    book = recalculated["total"]
    assert [column(book, "Results", header) for header in ("system", "difference", "agrees")] == [
        [30, 41],
        [0, 1],
        ["yes", "no"],
    ]


@pytest.mark.parametrize("name", CHECKS)
def test_a_viewer_that_does_not_calculate_shows_the_same_numbers(workbooks, recalculated, name):
    for sheet in openpyxl.load_workbook(workbooks[name], data_only=True):
        for saved, again in zip(sheet.values, recalculated[name][sheet.title].values, strict=True):
            assert [cell or None for cell in saved] == pytest.approx([cell or None for cell in again])


def test_a_paragraphs_formula_is_written_over_the_cells_beside_it(workbooks):
    book = openpyxl.load_workbook(workbooks["total"])
    assert [cell.value for cell in book["Y_u"][1]] == ["unit", "paragraph", "A", "B", "Y_u"]
    assert column(book, "Y_u", "Y_u") == ["=C2*D2", "=C3*D3", "=C4*D4"]


def test_a_testers_text_is_not_a_formula(workbooks):
    assert openpyxl.load_workbook(workbooks["register"])["Results"]["A2"].data_type == "s"


@pytest.mark.parametrize(
    ("module", "limit", "arguments", "last", "given"),
    [(tracing, "MOST_STEPS_BACK", RUNNING, 2, 11), (desk, "MOST_ROWS", TOTAL, 0, 30)],
)
def test_what_does_not_fit_is_given_as_a_value_and_marked(monkeypatch, module, limit, arguments, last, given):
    monkeypatch.setattr(module, limit, 2)
    book = openpyxl.load_workbook(exported(*arguments, numbers=[last]))
    inputs = zip(column(book, "Inputs", "from"), column(book, "Inputs", "value"), strict=True)
    assert ("Calculated by the check, and not here", given) in inputs
    assert "Not worked out here" in [row[0] for row in book["Notes"].values]


def test_the_results_that_fail_are_the_first_to_be_chosen():
    assert failing_first(check(*TOTAL)) == [1, 0]


def test_more_than_a_thousand_results_are_refused():
    with pytest.raises(Refusal, match="from 1 to 1,000 results"):
        exported(*TOTAL, numbers=[0] * 1001)
