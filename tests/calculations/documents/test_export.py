import io
import zipfile
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from calculations.code.entries import Paragraph
from calculations.code.text import CodeText
from calculations.documents.matching import Item, Matcher
from calculations.documents.read import read_proposal
from calculations.documents.word.xml import MC, M, W
from calculations.documents.wording import same_wording
from calculations.drafting.parser import parse
from semcompliance.codebook.bundle import bundled_register
from tests.support.documents import converted, write_form

NOTHING = CodeText("nothing", {})
ANSWERS = {"id": "Mod_90_26", "title": "Example levy", "received": "5 January 2026", "type": "Urgent"}
STEPS = "The steps are:\n\n| Step | Days |\n|---|---|\n| Invoice |"
ITEMS = [
    Item(
        False,
        "F.1.1.1",
        "F.1.1.1",
        "It is due in two days:\n\n$$CX = \\frac{QM}{4}$$",
        "It is due in three days:\n\n$$CX = \\frac{QM}{8}$$",
    ),
    Item(False, "", "F.1.1.2", "", "A new one, at \\$5 & <no> more:\n\n- (a) one of:\n  - (i) this."),
    Item(False, "F.1.1.2", "F.1.1.3", "It moves.", "It moves."),
    Item(False, "F.1.1.4", "", "It goes.", ""),
    Item(False, "F.1.1.5", "F.1.1.5", "$$CY = 1$$", "It is:\n\n$$CY = 2$$"),
    Item(False, "AP12 3.1", "AP12 3.1", f"{STEPS} 2 |", f"{STEPS} 3 |\n| Pay | $X$ |"),
    Item(True, "Levy", "Charge", "means a fee.", "means a fee.\n\nIt is due.", "CX", "€"),
    Item(True, "", "Rebate", "", "means a refund."),
]


def exported(items):
    return write_form(ANSWERS, items, "Mod_90_26", datetime(2026, 1, 5), "A note.")


def round_trip(items):
    return Matcher(NOTHING, NOTHING).items(read_proposal("drafting.docx", exported(items)).drafting)


def test_drafting_comes_back_exactly():
    assert round_trip(ITEMS) == ITEMS


def test_the_fields_come_back():
    read = read_proposal("drafting.docx", exported(ITEMS)).as_json()
    assert (read["id"], read["title"], read["received"], read["type"]) == (
        "Mod_90_26",
        "Example levy",
        "2026-01-05",
        "urgent",
    )


def test_a_change_inside_a_fraction_is_tracked_inside_it():
    root = etree.fromstring(zipfile.ZipFile(io.BytesIO(exported(ITEMS[:1]))).read("word/document.xml"))
    (fraction,) = root.iterfind(f".//{MC}Choice//{M}f")
    assert [fraction.findtext(f"{M}den/{M}r/{W}{change}/{M}t") for change in ("del", "ins")] == ["4", "8"]
    assert [each.text for each in root.iter(f"{W}delText")] == ["two"]


def test_every_bundled_paragraph_and_reading_comes_back_with_the_same_wording():
    register = bundled_register()
    entries = [entry for holder in (*register.baselines, *register.modifications) for entry in holder.entries]
    texts = [
        text for each in entries if isinstance(each, Paragraph) for text in (each.text, each.runnable_text) if text
    ]
    texts = list(dict.fromkeys(texts))
    items = [Item(False, f"F.1.1.{n}", f"F.1.1.{n}", texts[n - 1], texts[n]) for n in range(len(texts))]
    for sent, back in zip(items, round_trip(items), strict=True):
        assert same_wording(sent.before, back.before), back.before
        assert same_wording(sent.after, back.after), back.after


SHAPES = [
    r"{} + {}",
    r"({} - {})",
    r"{} \times {}",
    r"\frac{{{}}}{{{}}}",
    r"Max({}, {})",
    r"\sqrt{{{}}} / {}",
    r"\left|{}\right| - {}",
    r"({})^2 + {}",
    r"\sum_{{d \text{{ in }} H}} ({}) + {}",
    r"\begin{{cases}} {} & \text{{if }} QA \geq 0 \\ {} & \text{{otherwise}} \end{{cases}}",
]
FORMULAS = st.recursive(
    st.sampled_from(["2", "0.5", r"QM_{u\gamma}", r"C_{\Omega(\gamma-1)}", "DISP", r"PRS_\varphi"]),
    lambda inner: st.builds(str.format, st.sampled_from(SHAPES), inner, inner),
    max_leaves=8,
)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(FORMULAS, FORMULAS)
def test_any_change_of_formula_comes_back_as_the_same_algebra(before, after):
    (back,) = round_trip([Item(False, "F.1.1.1", "F.1.1.2", f"$$X = {before}$$", f"$$X = {after}$$")])
    assert parse(back.before.strip("$")) == parse(f"X = {before}")
    assert parse(back.after.strip("$")) == parse(f"X = {after}")


@pytest.mark.parametrize("latex", ["X = (A + B", r"X = \frac{A}", "X = " + "(" * 500 + "A"], ids=range(3))
def test_a_faulty_formula_is_still_exported(latex):
    (back,) = round_trip([Item(False, "", "F.1.1.1", "", f"$${latex}$$")])
    assert back.after.startswith("$$X = ")
    assert "A" in back.after


def test_libreoffice_opens_it_with_its_changes_and_equations(tmp_path):
    opened = converted(exported(ITEMS), "fodt", tmp_path).decode()
    assert "<text:deletion>" in opened
    assert "<text:insertion>" in opened
    assert "<mfrac>" in opened


def test_a_changed_formula_is_whole_after_libreoffice_has_saved_it(tmp_path):
    resaved = read_proposal("drafting.docx", converted(exported(ITEMS[:1]), "docx", tmp_path))
    assert Matcher(NOTHING, NOTHING).items(resaved.drafting) == ITEMS[:1]


def edited(change):
    """The form after someone has changed its title's box in Word."""
    sent, back = zipfile.ZipFile(io.BytesIO(exported(ITEMS[:1]))), io.BytesIO()
    root = etree.fromstring(sent.read("word/document.xml"))
    change(next(control for control in root.iter(f"{W}sdt") if "".join(control.itertext()) == "Example levy"))
    with zipfile.ZipFile(back, "w") as archive:
        for name in sent.namelist():
            archive.writestr(name, etree.tostring(root) if name == "word/document.xml" else sent.read(name))
    return read_proposal("form.docx", back.getvalue()).answers.get("title")


def add_words(parent, text):
    etree.SubElement(etree.SubElement(parent, f"{W}r"), f"{W}t").text = text


def test_an_answer_is_read_with_its_tracked_changes_accepted():
    def retype(control):
        paragraph = control.find(f".//{W}p")
        etree.SubElement(paragraph, f"{W}del").append(paragraph.find(f"{W}r"))
        add_words(etree.SubElement(paragraph, f"{W}ins"), "A rebate")

    assert edited(retype) == "A rebate"


def test_words_typed_beside_an_answer_are_not_lost():
    title = edited(lambda control: add_words(etree.SubElement(control.getparent(), f"{W}p"), "and rebate"))
    assert title == "Example levy and rebate"


def test_words_prompt_in_an_emptied_box_is_no_answer():
    assert edited(lambda control: etree.SubElement(control.find(f"{W}sdtPr"), f"{W}showingPlcHdr")) is None


def test_what_was_not_read_comes_back_as_not_read():
    item = Item(False, "", "F.1.1.1", "", "It is:\n\n$$[Not read: a picture]$$")
    assert round_trip([item]) == [item]
