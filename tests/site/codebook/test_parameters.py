from datetime import date

import pytest

from semcompliance.codebook.models import Version
from semcompliance.codebook.register import load_register
from tests.support.register import Form, url, words

SOURCE = {"origin": "A published notice"}


@pytest.fixture
def form(bundled, secretariat_client):
    def opened(identity, value=""):
        address = url("codebook:edit", Version.objects.get(identity=identity).pk)
        return Form(secretariat_client, f"{address}?value={value}")

    return opened


def rows(symbol, day):
    value = load_register().on(day).parameters[symbol].on(day)
    return value and value.rows


def test_a_dated_value_holds_between_its_days(form):
    form("price-floor").save(value="−500", start="2026-06-01", end="2026-06-30", **SOURCE)
    days = date(2026, 5, 31), date(2026, 6, 1), date(2026, 6, 30), date(2026, 7, 1)
    assert [rows("PFLOOR", day)[0][0] for day in days] == ["-1000", "-500", "-500", "-1000"]


def test_a_scarcity_curve_is_pasted_from_a_spreadsheet(form):
    form("scarcity-curve").save(value="0\t3000\r\n250\t1200.5\r\n500\t500\r\n", start="2026-10-01", **SOURCE)
    assert rows("PRSC", date(2026, 10, 1)) == (("0", "3000"), ("250", "1200.5"), ("500", "500"))


def test_a_new_parameter_reaches_back_to_its_own_dates(bundled, secretariat_client):
    Form(secretariat_client, url("codebook:add", "parameter")).save(name="Cap", symbols="PCAP", value="10000", **SOURCE)
    assert rows("PCAP", date(2020, 1, 1)) == (("10000",),)


@pytest.mark.parametrize(
    ("identity", "wrong", "said"),
    [
        ("price-floor", {"value": "€500"}, "1 plain number"),
        ("price-floor", {"value": "1\n2"}, "Give one value"),
        ("price-floor", {"value": "1", "origin": ""}, "Say where"),
        ("price-floor", {"value": "1", "end": "2026-05-31"}, "last day is before the first"),
        ("price-floor", {"value": "1", "start": ""}, "Another value starts then too"),
        ("scarcity-curve", {"value": "3,000"}, "2 plain numbers"),
        ("scarcity-curve", {"value": "0, 3,000"}, "2 plain numbers"),
        ("time-zone", {"value": "Dublin"}, "The calendar cannot use this"),
    ],
)
def test_a_value_that_cannot_be_used_is_refused(form, identity, wrong, said):
    assert said in form(identity).refused(**{"start": "2026-06-01"} | SOURCE | wrong)


def test_the_history_gives_values_in_words(form, viewer_client):
    form("price-floor").save(value="-500", start="2026-06-01", **SOURCE)
    address = url("accounts:history", "codebook.version", Version.objects.get(identity="price-floor").pk)
    assert "-500 from 1 June 2026 (A published notice; not confirmed)" in words(viewer_client.get(address))


def test_a_value_is_removed(form):
    form("strike-price", "2024-10-01").save(remove="on")
    assert rows("PSTR", date(2025, 1, 1)) is None


@pytest.mark.parametrize("box", ["remove", "blank"])
def test_a_rule_that_every_check_needs_cannot_be_taken_away(form, box):
    assert "No check can run without" in form("time-zone", "undated").refused(**{box: "on"})


def test_a_value_added_meanwhile_is_not_overwritten(form):
    mine = form("strike-price", "2024-10-01")
    form("strike-price").save(value="400", start="2023-10-01", **SOURCE)
    mine.save(value="510")
    assert [rows("PSTR", date(year, 1, 1))[0][0] for year in (2024, 2025)] == ["400", "510"]
