from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile

from semcompliance.modifications.standing import sentence
from tests.support.register import Form, propose, recommended, reword, url, words


def test_two_people_who_change_different_fields_both_keep_their_work(proposal, analyst_client, secretariat_client):
    mine = Form(analyst_client, url("edit", proposal))
    Form(secretariat_client, url("edit", proposal)).save(title="Their title")
    assert "Someone else changed this" in mine.refused(impacts="My impacts")
    mine.save()
    proposal.refresh_from_db()
    assert (proposal.title, proposal.impacts) == ("Their title", "My impacts")


def test_two_people_who_change_one_field_see_both(proposal, analyst_client, secretariat_client):
    mine = Form(analyst_client, url("edit", proposal))
    Form(secretariat_client, url("edit", proposal)).save(title="Their title")
    assert "They saved: Their title" in mine.refused(title="My title")
    assert mine["title"] == "My title"


def test_the_history_says_who_changed_what(proposal, analyst_client, viewer_client):
    Form(analyst_client, url("edit", proposal)).save(title="A better title")
    history = words(viewer_client.get(url("accounts:history", "modifications.modification", proposal.pk)))
    assert "by analyst" in history
    assert "Title A proposal A better title" in history


def test_a_corrected_date_of_receipt_moves_the_timeline(proposal, analyst_client):
    Form(analyst_client, url("edit", proposal)).save(received="2026-03-02")
    proposal.refresh_from_db()
    assert sentence(proposal) == "Raised on 2 March 2026. No vote is recorded."
    assert proposal.events.get().day == date(2026, 3, 2)


def test_receipt_cannot_come_after_the_vote(drafted, secretariat_client):
    form = Form(secretariat_client, url("edit", recommended(drafted)))
    assert "after the step" in form.refused(received="2026-05-01")


def test_the_version_used_follows_its_dependence_unless_it_was_worded(proposal, analyst_client):
    Form(analyst_client, url("edit", proposal)).save(depends_on="Mod_01_26")
    form = Form(analyst_client, url("edit", proposal))
    assert form["code_version"] == "V31.0 baseline + Mod_01_26"
    form.save(code_version="Version 31")
    Form(analyst_client, url("edit", proposal)).save(depends_on="")
    assert Form(analyst_client, url("edit", proposal))["code_version"] == "Version 31"


def test_dependence_cannot_go_round_in_a_circle(proposal, analyst_client):
    propose("Mod_03_26", depends_on=["Mod_02_26"])
    assert "would depend on itself" in Form(analyst_client, url("edit", proposal)).refused(depends_on="Mod_03_26")


def test_a_vote_fixes_the_form_without_losing_an_open_edit(drafted, analyst_client):
    form = Form(analyst_client, url("edit", drafted))
    recommended(drafted)
    assert "form and drafting are fixed" in form.refused(title="Too late")
    assert form["title"] == "Too late"
    drafted.refresh_from_db()
    assert drafted.title == "A proposal"
    assert analyst_client.get(url("edit", drafted)).status_code == 403


def test_a_later_version_keeps_the_earlier_form_and_drafting(drafted, analyst_client):
    Form(analyst_client, url("next_version", drafted)).save(day="2026-04-10")
    Form(analyst_client, url("edit", drafted)).save(title="Second thoughts")
    reword(drafted, "three", "four")
    first = words(analyst_client.get(url("earlier_version", drafted, 1)))
    assert [each in first for each in ("A proposal", "three", "Second thoughts", "four")] == [True, True, False, False]
    assert "Mod_02_26 v2" in words(analyst_client.get(url("detail", drafted)))


def test_there_is_no_later_version_after_the_vote(drafted, secretariat_client):
    assert "no later version" in Form(secretariat_client, url("next_version", recommended(drafted))).refused()


def test_an_attachment_comes_back_as_a_download_and_is_kept_once(proposal, analyst_client, viewer_client):
    for _ in range(2):
        Form(analyst_client, url("attach", proposal)).save(file=SimpleUploadedFile("slides.html", b"<p>Slides"))
    response = viewer_client.get(proposal.attachments.get().get_absolute_url())
    assert response.getvalue() == b"<p>Slides"
    assert response["Content-Disposition"] == 'attachment; filename="slides.html"'


def test_a_removed_attachment_stays_in_the_history(proposal, secretariat_client):
    Form(secretariat_client, url("attach", proposal)).save(file=SimpleUploadedFile("wrong.pdf", b"%PDF"))
    Form(secretariat_client, url("detach", proposal.attachments.get().pk)).save()
    history = secretariat_client.get(url("accounts:history", "modifications.modification", proposal.pk))
    assert "Deleted attachment: wrong.pdf" in words(history)
    assert not proposal.attachments.exists()
