"""Whatever is done to a file, it is read or refused. The named cases are what the fuzzing found."""

from datetime import datetime
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from weasyprint import HTML

from calculations.code.text import CodeText
from calculations.documents.matching import Matcher
from calculations.documents.read import read_drafting, read_proposal
from calculations.faults import Refusal
from tests.calculations.documents import damage
from tests.calculations.documents.test_forms import LAYOUTS
from tests.calculations.documents.test_word_habits import HABITS
from tests.support.documents import write_form
from tests.support.word import box, docx, equation, form, levy_form, m, p

KINDS = {"proposal", "recommendation_report", "presentation"}
NOTHING = CodeText("nothing", {})


def outcome(name, data):
    """Whatever is read must also export."""
    try:
        proposal = read_proposal(name, data)
    except Refusal:
        return "refused"
    write_form({}, Matcher(NOTHING, NOTHING).items(proposal.drafting), "Author", datetime(2026, 1, 5))
    return proposal.as_json()["kind"]


@pytest.fixture(scope="module")
def pdf():
    page = "<style>td { border: 1px solid }</style><table><tr><td>F.1.2.3<td>X<sub>u</sub> = <s>1</s><u>2</u></table>"
    return HTML(string=f'{page}<a id="here" href="#here">Link</a>').write_pdf(uncompressed_pdf=True)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.integers(0, len(levy_form()) - 1), st.binary(min_size=1, max_size=4))
def test_a_word_file_with_bytes_changed(position, noise):
    data = levy_form()
    assert outcome("form.docx", data[:position] + noise + data[position + len(noise) :]) in ("proposal", "refused")


def test_a_word_file_with_its_elements_shuffled():
    data = form(p("It is:", depth=3), *(block for blocks, _ in HABITS.values() for block in blocks))
    assert {outcome("form.docx", damage.word(data, Random(seed))) for seed in range(20)} - {"refused"} == {"proposal"}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_form_with_scraps_typed_into_it(name):
    assert {outcome(name, damage.text(LAYOUTS[name].encode(), Random(seed))) for seed in range(8)} <= KINDS


def test_a_pdf_with_its_numbers_and_names_changed(pdf):
    assert {outcome("page.pdf", damage.pdf(pdf, Random(seed))) for seed in range(40)} <= {"proposal", "refused"}


def test_a_pdf_whose_link_has_a_name_for_its_place_is_refused(pdf):
    start = pdf.index(b"/Rect [") + len(b"/Rect ")
    end = pdf.index(b"]", start) + 1
    assert outcome("page.pdf", pdf[:start] + b"/".ljust(end - start, b"A") + pdf[end:]) == "refused"


def test_a_change_that_is_never_closed_is_doubted():
    (doubt,) = read_proposal("form.txt", LAYOUTS["tabs.txt"].replace("days.", "{--days.").encode()).doubts
    assert "opens or closes no change" in doubt.reason


@pytest.mark.parametrize(
    "nest",
    [lambda inner: box("d", e=box("eqArr", e=inner)), lambda inner: box("nary", sub=inner, e="a")],
    ids=["stacks", "sums"],
)
def test_each_level_of_a_deep_equation_is_read_once(nest):
    nested = m("Core")
    for _ in range(40):
        nested = nest(nested)
    assert read_drafting("deep.docx", docx(equation(nested))).count("Core") == 1


SCRAPS = [
    *(
        "Legal Drafting Change",
        "Proposer",
        "Date of receipt",
        "Modification Proposal Title",
        "Working Group",
        "Impacts",
    ),
    *(
        "Modification",
        "Proposal litle",
        "Final Recommendation Report",
        "Current Formula",
        "Proposed Change",
        "Meeting 9",
    ),
    *("\n", "\n", "\t", " ", "|", "$", "$$", "{--", "--}", "{++", "++}", "~~", "<u>", "</p>", "<math>", "<table><td>"),
    *("F.1.2.3", "(a)", "- ", "X = 1", "means", "where:", "Mod_01_26", "QMγ", "\\", "the", "Glossary", "<sub>"),
]


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.lists(st.sampled_from(SCRAPS), max_size=25), st.sampled_from(["form.txt", "form.html"]))
def test_any_jumble_of_text_is_read_or_refused(scraps, name):
    assert outcome(name, "".join(scraps).encode()) in {*KINDS, "refused"}
