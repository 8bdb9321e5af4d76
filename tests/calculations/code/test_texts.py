from datetime import UTC, date, datetime

import pytest

from calculations.code.calendar import Calendar, day_number
from calculations.code.entries import Paragraph
from calculations.code.register import Baseline, Modification, Register, parse_id
from calculations.faults import Refusal
from calculations.plain import from_plain, to_plain
from tests.support.checks import TODAY, bundled

REGISTER = Register(
    (
        Baseline("V1", date(2020, 1, 1), entries=(Paragraph("a", "A.2", "first"), Paragraph("b", "A.10", "other"))),
        Baseline("V2", date(2022, 1, 1), takes_in=("Mod_01_21",)),
    ),
    (
        Modification("Mod_01_21", "V1", entries=(Paragraph("a", "A.2", "second"),), effective=date(2021, 6, 1)),
        Modification("Mod_02_21", "V1", entries=(Paragraph("b", "A.11", "moved"),)),
        Modification("Mod_01_22", "V2", ("Mod_02_21",), (Paragraph("a", "A.2", "third"),)),
    ),
)


def words(text):
    return [(each.number, each.text) for each in text.paragraphs]


@pytest.mark.parametrize(
    ("typed", "read"),
    [("Mod_03_18 v3", ("Mod_03_18", 3)), ("MOD_05_19_V2", ("Mod_05_19", 2)), ("Mod 16-21", ("Mod_16_21", None))],
)
def test_an_id_is_read_however_it_is_typed(typed, read):
    assert parse_id(typed) == read


def test_a_modification_is_in_force_from_its_effective_day():
    assert [words(REGISTER.on(date(2021, *day)))[0][1] for day in ((5, 31), (6, 1))] == ["first", "second"]


def test_a_proposal_is_drafted_on_its_baseline_and_what_it_depends_on():
    assert words(REGISTER.before("mod 1-22")) == [("A.2", "second"), ("A.11", "moved")]
    assert words(REGISTER.after("Mod_01_22")) == [("A.2", "third"), ("A.11", "moved")]
    assert words(REGISTER.on(date(2030, 1, 1))) == [("A.2", "second"), ("A.10", "other")]


def test_a_section_is_not_a_prefix_of_another_number():
    with pytest.raises(Refusal, match="no paragraph or section"):
        REGISTER.baseline("V1").find("A.1")


def test_an_unknown_modification_is_refused_with_the_nearest():
    with pytest.raises(Refusal, match="nearest is Mod_02_21"):
        REGISTER.after("Mod_02_12")


def test_a_register_survives_being_pinned():
    assert from_plain(Register, to_plain(bundled())) == bundled()


@pytest.mark.parametrize(
    ("day", "periods"), [(date(2024, 3, 31), 46), (date(2024, 6, 1), 48), (date(2024, 10, 27), 50)]
)
def test_a_settlement_day_follows_the_clock(day, periods):
    calendar = Calendar.of(bundled().on(TODAY), TODAY)
    assert calendar.first_period(day_number(day) + 1) - calendar.first_period(day_number(day)) == periods * 30


def test_a_period_falls_in_its_local_containers():
    calendar = Calendar.of(bundled().on(TODAY), TODAY)
    period = int(datetime(2024, 9, 30, 22, tzinfo=UTC).timestamp()) // 60
    found = [
        calendar.label(container, calendar.containing(container, "period", period))
        for container in ("day", "billing_period", "month", "capacity_year")
    ]
    assert found == ["2024-09-30", "2024-09-29", "2024-09", "2024/25"]
