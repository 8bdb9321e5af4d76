"""Two people open one record, and each saves."""

from datetime import date

from django import forms

from semcompliance.web.conflicts import ConflictGuard


class NoteForm(ConflictGuard, forms.Form):
    title = forms.CharField()
    text = forms.CharField(widget=forms.Textarea)
    due = forms.DateField()
    urgent = forms.BooleanField(required=False)
    parts = forms.MultipleChoiceField(choices=[("a", "Part A"), ("b", "Part B")])


STORED = {"title": "Losses", "text": "One\nTwo", "due": date(2019, 12, 5), "urgent": False, "parts": ["a"]}
SENT = {"title": "Losses", "text": "One\r\nTwo", "due": "2019-12-05", "parts": ["a"]}


def second_to_save(mine, theirs):
    seen = NoteForm(initial=STORED)["seen"].value()
    return NoteForm(SENT | mine | {"seen": seen}, initial=STORED | theirs)


def test_a_record_that_nobody_else_changed_is_saved():
    form = second_to_save(mine={"title": "Mine"}, theirs={})
    assert form.is_valid()
    assert form.cleaned_data == STORED | {"title": "Mine", "text": "One\r\nTwo"}


def test_changes_to_different_fields_are_both_kept():
    theirs = {"text": "Theirs", "due": date(2020, 1, 2), "urgent": True, "parts": ["a", "b"]}
    told = second_to_save(mine={"title": "Mine"}, theirs=theirs)
    assert list(told.errors) == ["__all__"]
    assert "Someone else changed this" in told.non_field_errors()[0]

    saved_again = NoteForm(told.data, initial=STORED | theirs)
    assert saved_again.is_valid()
    assert saved_again.cleaned_data == theirs | {"title": "Mine"}


def test_a_field_that_both_changed_keeps_mine_and_quotes_theirs():
    form = second_to_save(mine={"title": "Mine", "parts": ["a", "b"]}, theirs={"title": "Theirs", "parts": ["b"]})
    assert form.errors["title"][0].endswith("They saved:\nTheirs")
    assert form.errors["parts"][0].endswith("They saved:\nPart B")
    assert (form["title"].value(), form["parts"].value()) == ("Mine", ["a", "b"])


def test_two_administrators_in_a_browser_lose_nothing(sign_in, administrator, administrator_client, tester):
    page = sign_in(administrator)
    page.goto(tester.get_absolute_url())
    page.get_by_label("Full name").fill("Settlement tester")
    administrator_client.post(tester.get_absolute_url(), {"username": "tester", "role": "analyst", "is_active": "on"})

    page.get_by_role("button", name="Save").click()
    assert "Someone else changed this" in page.locator(".error-summary").inner_text()
    page.get_by_role("button", name="Save").click()
    page.get_by_text("Saved the changes").wait_for()

    tester.refresh_from_db()
    assert (tester.name, tester.role) == ("Settlement tester", "analyst")
