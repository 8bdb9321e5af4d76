from datetime import date

from semcompliance.accounts import tokens
from semcompliance.accounts.audit import Difference
from semcompliance.modifications import decisions, proposals
from semcompliance.modifications.models import Meeting


def promote(client, person):
    form = {"username": person.username, "email": person.email, "role": "analyst", "is_active": "on"}
    client.post(person.get_absolute_url(), form)


def test_a_change_shows_who_made_it_with_before_and_after(administrator_client, administrator, tester):
    promote(administrator_client, tester)
    latest = administrator_client.get("/audit/").context["entries"][0]
    assert (latest.action, latest.kind, latest.name, latest.who) == ("Changed", "person", "tester", administrator)
    assert latest.differences == [Difference("role", "Tester", "SEMO analyst")]


def test_a_deleted_record_keeps_its_name_and_last_values(administrator_client, tester):
    tokens.create(tester, "Nightly build")
    tester.tokens.get().delete()
    latest = administrator_client.get("/audit/").context["entries"][0]
    assert (latest.action, latest.name) == ("Deleted", "Nightly build")
    assert Difference("owner", "tester", "") in latest.differences


def test_the_audit_filters_by_person_kind_and_date(administrator_client, administrator, tester):
    promote(administrator_client, tester)
    tokens.create(tester, "Nightly build")

    def names(**query):
        return [entry.name for entry in administrator_client.get("/audit/", query).context["entries"]]

    assert names(who=administrator.pk) == ["tester"]
    assert names(kind="accounts.token") == ["Nightly build"]
    assert names(until="2001-01-01") == []


def test_a_new_password_is_recorded_but_not_the_password(administrator_client, tester):
    administrator_client.post(f"/people/{tester.pk}/password/")
    latest = administrator_client.get(f"/history/accounts.user/{tester.pk}/").context["entries"][0]
    assert (latest.reason, latest.differences) == ("New password", [])


def test_only_an_administrator_reads_the_history_of_an_account(secretariat_client, tester):
    assert secretariat_client.get(f"/history/accounts.user/{tester.pk}/").status_code == 403


def test_a_modifications_history_holds_the_votes_on_it_and_on_no_other(viewer_client, bundled, secretariat):
    modification, other = (proposals.find(each) for each in ["Mod_01_26", "Mod_17_21"])
    meeting = Meeting.objects.create(number=900, date=date(2026, 8, 6))
    for each, seat in [(modification, "Generator"), (other, "Supplier")]:
        decisions.record_vote_as_reported(meeting, each, [(seat, "approve")], secretariat)
    entries = viewer_client.get(f"/history/modifications.modification/{modification.pk}/").context["entries"]
    assert [entry.name for entry in entries if entry.kind == "vote"] == ["Generator: Approve"]
