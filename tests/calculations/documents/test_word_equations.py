import pytest

from calculations.documents.marks import sides
from calculations.documents.read import read_drafting, read_proposal
from calculations.drafting import statements
from calculations.drafting.parser import parse
from tests.support.word import STAMP, box, deleted, docx, equation, form, inline, inserted, lowered, m, p, symbol

SUM = '<m:chr m:val="∑"/><m:supHide m:val="1"/>'
CASES = '<m:begChr m:val="{"/><m:endChr m:val=""/>'
BARS = '<m:begChr m:val="|"/><m:endChr m:val="|"/>'
QM = symbol("QM", "uγ")


def trees(*parts):
    return tuple(parse(side.strip("$")) for side in sides(read_drafting("form.docx", docx(equation("X=", *parts)))))


@pytest.mark.parametrize(
    ("parts", "latex"),
    [
        ([box("f", num=QM, den="4")], r"\frac{QM_{u\gamma}}{4}"),
        (["Q", symbol("M", "uγ"), "∗2−1"], r"QM_{u\gamma} \times 2 - 1"),
        (["𝑄𝑀×𝛾"], r"QM \times \gamma"),
        ([symbol("C", m("Ω") + box("d", e="γ−1"))], r"C_{\Omega(\gamma-1)}"),
        ([box("sSubSup", e="P", sub="d", sup="2")], "P_d^2"),
        ([box("sSup", e=box("d", e="A+B"), sup="2")], "(A + B)^2"),
        ([box("sSup", e=box("f", num="A", den="B"), sup="2")], "(A / B)^2"),
        (["A²"], "A^2"),
        ([box("rad", '<m:degHide m:val="1"/>', deg="", e="A")], r"\sqrt{A}"),
        ([box("d", BARS, e=QM)], r"|QM_{u\gamma}|"),
        (["M", "ax", box("d", e="A, 0")], "Max(A, 0)"),
        ([box("func", fName="min", e=box("d", '<m:sepChr m:val=","/>', e=["A", "B"]))], "Min(A, B)"),
        ([box("func", fName=box("limLow", e="max", lim="u"), e=QM)], r"\max_u(QM_{u\gamma})"),
        ([box("nary", SUM, sub="d in H", sup="", e=symbol("P", "d")), "+1"], r"\sum_{d \text{ in } H} P_d + 1"),
        ([box("nary", SUM, sub="γ∈d", sup="", e=QM)], r"\sum_{\gamma \in d} QM_{u\gamma}"),
        (["A×30%+1,000"], r"A \times 0.3 + 1000"),
        (["Max(0,100)"], "Max(0, 100)"),
    ],
)
def test_an_equation_means_what_it_shows(parts, latex):
    assert trees(*parts)[1] == parse(f"X = {latex}")


@pytest.mark.parametrize(
    "rows",
    [
        box("eqArr", e=["Max(A,1), &A≥0", "0, &otherwise"]),
        box("eqArr", e=["Max(A,1) if A≥0", "0 otherwise"]),
        box("eqArr", e=["&Max(A,1), A>=0", "&0, else"]),
        "<m:m><m:mr><m:e>{}</m:e><m:e>{}</m:e></m:mr><m:mr><m:e>{}</m:e><m:e>{}</m:e></m:mr></m:m>".format(
            *map(m, ["Max(A,1)", "if A≥0", "0", "otherwise"])
        ),
    ],
)
def test_cases_are_read_however_the_author_lined_them_up(rows):
    expected = r"X = \begin{cases} Max(A, 1) & A \geq 0 \\ 0 & \text{otherwise} \end{cases}"
    assert trees(box("d", CASES, e=rows))[1] == parse(expected)


def test_a_changed_range_is_not_flattened():
    over = m("d in ") + m("g", "del") + m("H", "ins")
    assert trees(box("nary", SUM, sub=over, sup="", e=symbol("P", "d"))) == (
        parse(r"X = \sum_{d \text{ in } g} P_d"),
        parse(r"X = \sum_{d \text{ in } H} P_d"),
    )


def test_a_revision_round_a_run_counts_as_one_inside_it():
    assert trees("A", deleted(m("+")), inserted(m("−")), "B") == (parse("X = A + B"), parse("X = A - B"))


def test_inserted_brackets_leave_their_contents_in_the_before():
    assert trees(box("d", change="ins", e="A+B"), "×C") == (parse("X = A + B * C"), parse("X = (A + B) * C"))


def test_a_deleted_fraction_leaves_nothing():
    fraction = box("f", change="del", num=m("A", "del"), den=m("B", "del"))
    assert trees("C", m("+", "del"), fraction) == (parse("X = C + A / B"), parse("X = C"))


def test_a_character_struck_out_by_hand_is_deleted():
    four, eight = (f"<m:r><w:rPr>{mark}</w:rPr><m:t>{n}</m:t></m:r>" for n, mark in [(4, "<w:strike/>"), (8, "<w:u/>")])
    assert trees(four, eight) == (parse("X = 4"), parse("X = 8"))


def test_a_whole_equation_can_replace_another():
    data = docx(p(f"<w:del {STAMP}>{inline('X=1')}</w:del>", inserted(inline("X=2"))))
    assert sides(read_drafting("form.docx", data)) == ("$$X = 1$$", "$$X = 2$$")


def test_a_stack_of_equations_is_several_formulas_but_a_continued_line_is_one():
    data = docx(equation(box("eqArr", e=["X&=A", "&+B", "Y&=2"])))
    assert read_drafting("form.docx", data) == "$$X = A + B$$\n\n$$Y = 2$$"


def test_if_and_else_set_as_equations_govern_the_formulas():
    lines = [equation("If ", QM, "≥0, then"), equation("X=1"), equation("else"), equation("X=2")]
    text = read_drafting("form.docx", docx(*lines))
    assert text == "If $QM_{u\\gamma} \\geq 0$, then\n\n$$X = 1$$\n\nelse\n\n$$X = 2$$"


def test_a_formula_typed_as_ordinary_text_runs():
    data = docx(p("CX", lowered("γ"), " = QM", lowered("γ"), " x ", deleted("2"), inserted("3")))
    before, after = (parse(side.strip("$")) for side in sides(read_drafting("form.docx", data)))
    assert (before, after) == (parse(r"CX_\gamma = QM_\gamma * 2"), parse(r"CX_\gamma = QM_\gamma * 3"))


@pytest.mark.parametrize(
    ("thing", "called"),
    [
        ("<w:r><w:drawing/></w:r>", "a picture"),
        ('<w:r><w:object><o:OLEObject ProgID="Equation.3"/></w:object></w:r>', "the old Equation Editor"),
        (inline("Y=", box("acc", e="Z")), "accent"),
    ],
)
def test_what_cannot_be_read_keeps_its_place_and_stops_the_paragraph_running(thing, called):
    proposal = read_proposal("form.docx", form(p("It is:", depth=3), equation("X=1"), p(thing), p("and no more.")))
    (passage,) = proposal.drafting.passages
    assert passage.after.index("X = 1") < passage.after.index("[Not read:") < passage.after.index("and no more.")
    assert statements.read(passage.after).faults
    assert any(called in doubt.reason and doubt.paragraph == "F.4.3.1" for doubt in proposal.doubts)
