"""A paragraph's page shows which of its words run."""

import pytest

from semcompliance.codebook.register import load_register
from semcompliance.oracles.reach import equations_in, reach
from tests.support.register import Form, insert, propose, url, words

pytestmark = pytest.mark.usefixtures("bundled")

CHARGE = """The charge ($CX_u$) of a unit other than a battery is:

$$CX_u = FX_u \\times AnPP(QA_u + FA)$$

subject to a maximum of 100, provided that if $QB_u > 0$, then $CX_u = 0$. The factor ($FX_u$) is:

| $QA_u$ | $FX_u$ |
|---|---|
| > 50 | 1¼ |
| otherwise | 1 |

where:

- (a) $FA$ is equal to 0.35; and
- (b) $QA_u$ is the quantity."""


def page_of(client, text):
    modification = propose()
    insert(modification, "F.4.3.9", text)
    identity = modification.versions.get().identity
    return client.get(url("codebook:entry", identity), {"text": f"after:{modification.reference}"})


def test_words_that_run_are_marked_and_those_that_do_not_are_quoted(viewer_client):
    response = page_of(viewer_client, CHARGE)
    assert b'<span class="runs">subject to a maximum of 100, provided that if' in response.content
    assert b'<mark class="not-run">The charge' in response.content
    assert "These words do not run" in words(response)
    assert "because AnPP is a parameter" in words(response)
    assert "Cannot run" not in words(response)


def test_a_parameter_before_a_bracket_is_a_product_on_every_page(analyst_client):
    modification = propose()
    insert(modification, "F.4.3.9", "$$CX_u = AnPP(QA_u + 1)$$")
    for page in ("modifications:detail", "modifications:drafting"):
        assert "cannot run" not in words(analyst_client.get(url(page, modification))).lower()
    form = Form(analyst_client, url("codebook:reading", modification.versions.get().pk))
    form.save(reading="$$CX_u = AnPP(QA_u + 2)$$", reading_reason="The 1 is a misprint.")


def test_a_change_reaches_a_paragraph_that_reads_it_inside_such_a_product():
    modification = propose()
    insert(modification, "F.4.3.8", "$$QA_u = 2$$")
    insert(modification, "F.4.3.9", "$$CX_u = AnPP(QA_u + 1)$$")
    changed = reach(load_register(), modification.reference)
    assert [equation.target.name for entry in changed for equation in equations_in(entry)] == ["QA", "CX"]


def test_words_that_stop_it_are_marked_and_nothing_is_said_to_run(viewer_client):
    response = page_of(viewer_client, "$$CX = QA$$ rounded down, as adjusted for indexation.")
    assert "Cannot run" in words(response)
    assert b'class="not-run"' in response.content
    assert b'class="runs"' not in response.content


def test_a_new_ranking_changes_values_and_reaches_the_formulas_that_use_its_position():
    modification = propose()
    insert(modification, "E.4.2.1A", "Rank $qRSC_o$ in order of increasing $qRSC_o$, with position $Θ$.")
    assert [entry.number for entry in reach(load_register(), modification.reference)] == ["E.4.2.1A", "E.4.2.2"]
