"""Each system here is a few lines of Python with one mistake in it."""

from datetime import datetime, timedelta
from random import Random

import pytest

from tests.calculations.analysis.support import checked, csv


def causes(outcome):
    return [(each.kind, each.cause, each.checks) for each in outcome.summary.explanations]


def shortfalls(folder, system):
    random = Random(3)
    inputs = [(random.randint(50, 250), random.randint(0, 400), random.randint(-30, 200)) for _ in range(40)]
    rows = [(*each, system(*each)) for each in [*inputs, (100, 20, 0), (120, 40, 0)]]
    return checked(folder, "F.18.7.2", csv("QCOB,qCMAMAXILF,QMLF,system QDIFFCNP", rows), after="Mod_17_21")


@pytest.mark.parametrize(
    ("words", "system"),
    [
        ("the factor DISP left out", lambda o, a, m: max(min(o - a, o - m), 0) * (m >= 0)),
        ("÷ for × before DISP", lambda o, a, m: max(min(o - a * 2, o - m), 0) * (m >= 0)),
        ("Max for Min", lambda o, a, m: max(o - a / 2, o - m, 0) * (m >= 0)),
        ("the limit 0 not applied", lambda o, a, m: min(o - a / 2, o - m) * (m >= 0)),
        ("> for ≥", lambda o, a, m: max(min(o - a / 2, o - m), 0) * (m > 0)),
        ("+ for − before QMLF", lambda o, a, m: max(min(o - a / 2, o + m), 0) * (m >= 0)),
    ],
)
def test_a_slip_is_named_counted_and_shown_as_a_redline(words, system, tmp_path):
    summary = shortfalls(tmp_path, system).summary
    [explanation] = summary.explanations
    assert words in explanation.cause
    assert explanation.checks == summary.verdicts["system_diverges"]
    assert r"\sout" in explanation.redline


def test_a_slip_that_would_break_a_conforming_result_is_not_reported(tmp_path):
    rows = [(100, 120, 10, 0), (100, 140, 10, 0), (100, 160, 10, 20)]
    outcome = checked(tmp_path, "F.18.7.2", csv("QCOB,qCMAMAXILF,QMLF,system QDIFFCNP", rows), after="Mod_17_21")
    assert (outcome.summary.verdicts["system_diverges"], causes(outcome)) == (2, [])


def test_slips_that_fit_equally_well_are_all_named(tmp_path):
    outcome = checked(tmp_path, "F.18.7.3", "QCOB,QDIFFTRACK,system QDIFFCNP\n10,40,-30", after="Mod_17_21")
    assert "Min for Max" in causes(outcome)[0][1]
    assert any("the limit 0 not applied" in each for each in outcome.summary.notes)


def test_a_slip_that_also_fits_what_a_version_explains_says_so_and_marks_only_its_own_case(tmp_path):
    rows = [(40, -5, 0.8, 32), (-40, -5, 0.8, -32), (-80, -5, 0.8, -64), (40, 5, 0.8, 32)]
    summary = checked(tmp_path, "F.4.3.4", csv("QAO,QD,FCLAF,system QAOLF", rows), after="Mod_21_19").summary
    assert [(each.kind, each.checks) for each in summary.explanations] == [("slip", 2), ("version", 1)]
    assert any("also gives 1 result" in each for each in summary.notes)
    assert r"\sout" in summary.explanations[0].redline.partition(r"\\")[2]


def test_values_that_are_merely_wrong_get_no_explanation(tmp_path):
    assert causes(shortfalls(tmp_path, lambda o, a, m: o * 1.37 + 11)) == []


def test_truncation_is_told_from_rounding(tmp_path):
    rows = [(100.129, 1, "100.12"), (7.456, 1, "7.45"), (-3.338, 1, "-3.33"), (5.5, 1, "5.5")]
    outcome = checked(tmp_path, "F.4.3.2", csv("QM,FCLAF,system QMLF", rows), after="Mod_21_19")
    assert causes(outcome) == [("rounding", "QMLF truncated to 2 decimal places", 3)]


def test_a_value_from_the_period_before_is_found(tmp_path):
    factors = [0.98, 0.95, 1.02, 0.99, 0.97]
    rows = [(at + 1, 100, each, round(100 * factors[max(at - 1, 0)])) for at, each in enumerate(factors)]
    outcome = checked(tmp_path, "F.4.3.2", csv("period,QM,FCLAF,system QMLF", rows), after="Mod_21_19")
    assert causes(outcome) == [("slip", "F.4.3.2: FCLAF taken from the period before", 4)]


def charges(folder, periods, *, capped=True, resets=True, wrong_at=None):
    """Two units from a Saturday noon, with a weekly limit of 1,000. The week ends with the 24th period."""
    rows = []
    for unit in "AB":
        total = 0
        for at in range(periods):
            start, shortfall = datetime(2024, 1, 6, 12) + timedelta(minutes=30 * at), 1 + at % 3
            charge = max(-20 * shortfall, min(-1000 - total, 0)) if capped else -20 * shortfall
            charge -= 333 * (at == wrong_at)
            total = 0 if resets and at % 336 == 23 else total + charge
            rows.append((unit, start.isoformat(), shortfall, 0, 500, 520, 1000, 10**6, charge))
    table = csv("cmu,period,QCOB,QDIFFTRACK,PSTR,PIMB,CSLLB,CSLLA,system CDIFFCNP", rows)
    return checked(folder, "F.18.7", table, settings={"unit_type": "cmu"}, after="Mod_17_21")


@pytest.mark.parametrize("periods", [60, 400])
@pytest.mark.parametrize(("mistake", "paragraph"), [({"capped": False}, "F.18.7.4"), ({"resets": False}, "F.18.7.5")])
def test_a_slip_in_a_recurrence_is_found_in_a_short_file_and_in_a_long_one(periods, mistake, paragraph, tmp_path):
    outcome = charges(tmp_path, periods, **mistake)
    [(kind, cause, checks)] = causes(outcome)
    assert (kind, cause[:8], checks) == ("slip", paragraph, outcome.summary.verdicts["system_diverges"])


def test_what_a_slip_would_assume_is_not_noted_of_the_codes_own_formulas(tmp_path):
    notes = charges(tmp_path, 400, wrong_at=30).summary.notes
    assert {note.split('"')[1] for note in notes if "opening" in note} == {"opening CDIFFCNPB", "opening CDIFFCNPA"}


def test_the_first_wrong_value_is_told_from_its_knock_on_effects(tmp_path):
    summary = charges(tmp_path, 60, wrong_at=30).summary
    [origin] = summary.origins
    assert (origin.variable, origin.checks, summary.explanations) == ("CDIFFCNP", 2, ())
    assert origin.first.startswith("cmu A, period 2024-01-07 03:00 GMT")
    assert summary.knock_on == summary.verdicts["system_diverges"] - 2 > 0
