from contextlib import suppress
from datetime import date

import pytest

from calculations.cases.interface import CaseFile
from calculations.faults import Refusal
from calculations.verdicts.check import run_check
from calculations.verdicts.request import Request
from semcompliance.codebook.register import load_register
from semcompliance.modifications import decisions
from semcompliance.modifications.models import Modification, Status
from semcompliance.modifications.standing import sentence, timeline
from tests.support.register import DECIDED, SUBMISSIONS, Form, approved, on_agenda, recommended, reword, url

STEPS = {
    "defer": lambda each, item: decisions.defer(item, None),
    "vote": lambda each, item: decisions.record_vote(item, [("Chair", "approve")], None),
    "withdraw": lambda each, item: decisions.withdraw(each, DECIDED, None),
    "decide": lambda each, item: decisions.decide(each, "approved", DECIDED, None),
}
ALLOWED = {
    **dict.fromkeys(["raised", "deferred", "further_work"], ("defer", "vote", "withdraw")),
    **dict.fromkeys(["recommended", "not_recommended"], ("decide",)),
}


@pytest.fixture
def decision(drafted, secretariat_client):
    return Form(secretariat_client, url("decide", recommended(drafted)))


def in_force(day):
    return "three figures" in load_register().on(day).entries[SUBMISSIONS].text


@pytest.mark.parametrize("status", Status.values)
def test_each_status_allows_only_its_own_steps(drafted, status):
    taken = []
    for number, (name, step) in enumerate(STEPS.items(), 120):
        drafted.status, drafted.status_since = "raised", None
        item = on_agenda(drafted, number)
        drafted.status = status
        with suppress(Refusal):
            step(drafted, item)
            taken.append(name)
    assert tuple(taken) == ALLOWED.get(status, ())


def test_an_approved_text_is_in_force_from_its_date(decision, drafted):
    decision.save(decision="approved", day="2026-05-20", effect="date", effective="2026-06-01")
    drafted.refresh_from_db()
    assert (in_force(date(2026, 5, 31)), in_force(date(2026, 6, 1))) == (False, True)
    assert (sentence(drafted), drafted.stage) == ("In force since 1 June 2026.", "Closed")


def test_an_approval_can_wait_for_its_date(decision, drafted, secretariat_client):
    decision.save(decision="approved", day="2026-05-20")
    assert not in_force(date(2099, 1, 1))
    Form(secretariat_client, url("effect", drafted)).save(effective="2026-07-01")
    assert in_force(date(2026, 7, 1))


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        ({"day": "2026-04-22"}, "before the last step, on 23 April 2026"),
        ({"day": "2099-01-01"}, "has not come yet"),
        ({"effect": "date"}, "There is no effective date"),
        ({"effect": "release", "effective": "2026-06-01"}, "Leave the effective date empty"),
        ({"effective": "0026-06-01"}, "Check the year"),
        ({"decision": "rejected", "effective": "2026-06-01"}, "Only an approval"),
    ],
)
def test_a_refused_decision_changes_nothing(decision, drafted, wrong, said):
    assert said in decision.refused(**{"decision": "approved"} | wrong)
    drafted.refresh_from_db()
    assert (drafted.status, drafted.events.count()) == ("recommended", 2)


def test_further_work_opens_the_drafting_again(decision, drafted):
    decision.save(decision="further_work", day="2026-05-20")
    drafted.refresh_from_db()
    assert "four" in reword(drafted, "three", "four").versions.get().text


def test_a_withdrawal_closes_the_proposal(proposal, secretariat_client):
    Form(secretariat_client, url("withdraw", proposal)).save(day="2026-04-15", note="Overtaken.")
    proposal.refresh_from_db()
    assert (sentence(proposal), proposal.stage) == ("Withdrawn on 15 April 2026.", "Closed")


def test_steps_recorded_in_error_are_taken_back_one_at_a_time(drafted, secretariat_client):
    form = Form(secretariat_client, url("take_back", approved(drafted, effective=date(2026, 6, 1))))
    form.save(reason="Wrong proposal.")
    assert not in_force(date(2026, 6, 1))
    assert "no longer the last step" in form.refused(reason="A second click.")
    Form(secretariat_client, url("take_back", drafted)).save(reason="Wrong meeting.")
    drafted.refresh_from_db()
    assert (drafted.status, drafted.agenda_items.get().votes.count()) == ("raised", 0)
    assert drafted.events.last().title == "Taken back: RA Decision: Approved (Not Vetoed)"


def test_what_a_baseline_takes_in_cannot_be_rejected(bundled):
    with pytest.raises(Refusal, match="Baseline V23 takes in Mod_21_19"):
        decisions.decide(Modification.objects.get(reference="Mod_21_19"), "rejected", DECIDED, None)


def test_the_timeline_gives_what_has_happened_and_then_what_is_due(drafted, secretariat_client):
    Form(secretariat_client, url("report", recommended(drafted))).save(report_date="2026-05-01")
    Form(secretariat_client, url("assess", drafted)).save(assessed="2026-04-09")
    drafted.refresh_from_db()
    *done, due = timeline(drafted, load_register())
    titles = ["Proposal received", "Impact assessed", "Recommended for Approval", "Final Recommendation Report"]
    assert [step.title for step in done] == titles
    assert (due.pending, due.note) == (True, "Due by 5 June 2026, if the assumed period is right.")


def test_the_recommended_effect_is_offered_to_the_decision_and_then_left_to_it(drafted, secretariat_client):
    Form(secretariat_client, url("report", recommended(drafted))).save(effect="release")
    Form(secretariat_client, url("decide", drafted)).save(decision="approved")
    Form(secretariat_client, url("report", drafted)).save(effect="date", legal_review="None was needed.")
    drafted.refresh_from_db()
    assert (drafted.effect, drafted.legal_review) == ("release", "None was needed.")


def test_a_file_that_spans_the_effective_date_is_judged_row_by_row(proposal, tmp_path):
    reword(proposal, r"\times FCLAF_\gamma$$", r"\times FCLAF_\gamma + 1$$", "losses-on-units")
    approved(proposal, effective=date(2026, 6, 1))
    rows = ["period,QM,FCLAF,system QMLF", "2026-05-31 23:30,100,0.98,98", "2026-06-01 00:00,100,0.98,99"]
    (cases := tmp_path / "cases.csv").write_text("\n".join(rows))
    outcome = run_check(load_register(), Request([CaseFile(cases.name, cases)], "F.4.3.2"))
    assert outcome.summary.verdicts == {"conforms": 2}
