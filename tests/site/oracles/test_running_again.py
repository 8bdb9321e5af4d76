import pytest

from calculations.code.selection import Selector
from calculations.faults import Refusal
from semcompliance.oracles import replay, runs
from semcompliance.oracles.models import Run
from semcompliance.oracles.results.comparison import Movement, compare
from tests.support.register import Form, url, words
from tests.support.runs import BEFORE, UPDATED, again, run, trades


def test_a_suite_is_run_against_another_text_without_a_new_version(behind, tester_client):
    Form(tester_client, behind.version.get_absolute_url()).save(text=BEFORE)

    latest = Run.objects.first()
    assert (latest.version, latest.selection, latest.conforms) == (behind.version, BEFORE, True)


def test_a_suite_follows_its_paragraph_through_renumbering(bundled, tester):
    rows = "case,QCOB,QDIFFTRACK,system QDIFFCNP\na,50,20,30\n"
    first = run(tester, rows, subject="f.18.7.2", selection="before Mod_17_21")

    second = runs.run_again(first.version.suite, Selector(after="Mod_17_21"), tester)

    assert (first.subject, second.subject, second.conforms) == ("F.18.7.2", "F.18.7.3", True)
    assert second.version == first.version


def test_a_text_without_the_suites_paragraph_is_refused(bundled, tester):
    first = run(tester, UPDATED, subject="F.4.3.4")

    with pytest.raises(Refusal, match="is not in the text before Mod_21_19"):
        runs.run_again(first.version.suite, Selector(before="Mod_21_19"), tester)


def test_two_runs_are_compared_result_by_result(behind, viewer_client):
    # In another order, so that only the keys can match them.
    header, *rows = trades(with_flow=-1, also_against=-100).splitlines()
    later = again(behind, "\n".join([header, *reversed(rows)]))

    def shown(movement):
        return words(viewer_client.get(url("oracles:compare", later.pk), {"with": behind.pk, "show": movement}))

    assert "1 divergence is fixed, 1 is new and 1 is still there." in shown("")
    assert "QABLF for against −18.000" in shown("fixed")
    assert "QABLF for with the flow 0.000" in shown("new")
    assert "QABLF for also against −36.000" in shown("still")


def test_a_divergence_that_is_left_out_of_the_next_file_is_not_called_fixed(behind):
    later = again(behind, UPDATED.rpartition("also against")[0])

    found = compare(replay.results(behind), replay.results(later))

    assert (found.count(Movement.FIXED), found.count(Movement.DROPPED), found.tone) == (1, 1, "warn")


def test_runs_with_other_keys_cannot_be_compared(behind, tester):
    other = run(tester, UPDATED.replace("case,", "unit,"))

    with pytest.raises(Refusal, match="one is by case, and the other by unit"):
        compare(replay.results(behind), replay.results(other))
