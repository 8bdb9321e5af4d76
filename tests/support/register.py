"""Filling in the register's forms as a browser would, and short ways to a modification at each stage."""

from dataclasses import replace
from datetime import date

from django.contrib.messages import get_messages
from django.urls import reverse
from lxml import html

from calculations.code.entries import Paragraph
from semcompliance.codebook.models import Baseline
from semcompliance.codebook.register import load_register
from semcompliance.modifications import decisions, drafting, proposals
from semcompliance.modifications.models import Meeting

RECEIVED, VOTED, DECIDED = date(2026, 4, 1), date(2026, 4, 23), date(2026, 5, 20)
SUBMISSIONS = "reserve-submissions"
"""E.4.2.1, which is all prose and so quick to show."""


def url(name, *args):
    return reverse(name if ":" in name else f"modifications:{name}", args=args)


def words(response):
    """What a person reads on the page."""
    return " ".join(html.fromstring(response.content).find(".//main").text_content().split())


class Form:
    """A form, opened. `save` sends what it holds, with some fields changed; `None` unticks a box."""

    def __init__(self, client, address):
        self.client, self.address = client, address
        self._read(client.get(address))

    def _read(self, response):
        assert response.status_code == 200, response.status_code
        page = html.fromstring(response.content)
        self.text, self.values = words(response), {}
        self.errors = " ".join(" ".join(page.xpath("//*[@class='error-summary']//li//text()")).split())
        # lxml would send "on" for a radio button whose value is empty.
        for button in page.xpath("//input[@type='radio'][@value='']"):
            button.checked = False
        for name, value in page.xpath("//main//form[@method='post']")[-1].form_values():
            self.values.setdefault(name, []).append(value.removeprefix("\n"))

    def __getitem__(self, name):
        return self.values[name][0]

    def _send(self, changes):
        sent = {name: value for name, value in (self.values | changes).items() if value is not None}
        response = self.client.post(self.address, sent)
        if response.status_code != 302:
            self._read(response)
        return response

    def save(self, **changes):
        """Gives the messages that follow."""
        response = self._send(changes)
        assert response.status_code == 302, self.errors
        self.client.cookies.pop("messages", None)
        return " ".join(map(str, get_messages(response.wsgi_request)))

    def refused(self, **changes):
        """Gives the errors. The form is then as it came back."""
        assert self._send(changes).status_code == 200
        return self.errors


def propose(reference="Mod_02_26", **fields):
    given = {"title": "A proposal", "received": RECEIVED, "drafted_on": Baseline.objects.last()}
    return proposals.raise_proposal(reference, None, **given | fields)


def after(modification):
    return load_register().after(str(modification))


def reword(modification, old="two figures", new="three figures", identity=SUBMISSIONS, option=None):
    entry = drafting.text_of(modification, load_register(), option).entries[identity]
    assert old in entry.text
    drafting.draft(modification, [replace(entry, text=entry.text.replace(old, new))], None, option)
    return modification


def insert(modification, number, text="Words."):
    identity = f"{modification}-{number}".lower().replace(".", "-")
    drafting.draft(modification, [Paragraph(identity, number, text)], None)
    return identity


def on_agenda(modification, number=120, day=VOTED):
    meeting, _ = Meeting.objects.get_or_create(number=number, date=day)
    return decisions.put_on_agenda(meeting, modification, None)


def recommended(modification):
    decisions.record_vote(on_agenda(modification), [("Chair", "approve")], None)
    modification.refresh_from_db()
    return modification


def approved(modification, **effect):
    decisions.decide(recommended(modification), "approved", DECIDED, None, **effect)
    return modification
