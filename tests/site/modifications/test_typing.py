import pytest

from tests.support.register import Form, after, insert, propose, url

pytestmark = pytest.mark.usefixtures("bundled")


def test_a_formula_typed_as_in_word_is_saved_as_one_that_runs(analyst_client):
    proposal = propose()
    said = Form(analyst_client, url("insert", proposal, "paragraph")).save(number="H.1.1", text="CX_u = QM_u x 2")
    assert "can be tested now" in said
    assert after(proposal).find("H.1.1")[0].text == r"$$CX_{u} = QM_{u} \times 2$$"


def test_a_formula_with_two_meanings_is_not_saved_and_what_was_typed_is_kept(analyst_client):
    form = Form(analyst_client, url("insert", propose(), "paragraph"))
    assert "could be one number or two" in form.refused(number="H.1.1", text="CX = MAX(QM, 1,500)")
    assert form["text"] == "CX = MAX(QM, 1,500)"


def test_the_preview_says_so_before_it_is_saved(analyst_client):
    preview = analyst_client.post(url("codebook:preview"), {"text": "CX = -QM^2 * 3"}).content.decode()
    assert "This cannot be saved yet" in preview
    assert "This runs" not in preview


def test_symbols_are_offered_with_the_subscripts_that_the_code_gives_them(analyst_client):
    offers = analyst_client.post(url("codebook:symbols"), {"modification": propose().reference}).json()["symbols"]
    assert {"symbol": "QCOB", "subscripts": "Ωγ", "name": "Obligated Capacity Quantity", "unit": "MWh"} in offers


def test_a_saved_formula_reopens_as_it_would_be_typed_and_only_an_edit_changes_it(analyst_client):
    proposal = propose()
    insert(proposal, "H.1.1", r"$$CX_{u\gamma} = \frac{QM_{u\gamma}}{4}$$")
    (paragraph,) = after(proposal).find("H.1.1")
    form = Form(analyst_client, url("draft", proposal, paragraph.identity))
    assert form["text"] == "CX_uγ = QM_uγ/4"

    form.save(text="The levy is:\n\nCX_uγ = QM_uγ/8 + 1")

    assert (
        after(proposal).find("H.1.1")[0].text == "The levy is:\n\n" + r"$$CX_{u\gamma} = \frac{QM_{u\gamma}}{8} + 1$$"
    )
