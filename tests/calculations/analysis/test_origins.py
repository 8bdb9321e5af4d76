"""A small statement, and a system that works it out in a few lines of Python and prints it in cents."""

from collections import defaultdict
from datetime import datetime, timedelta
from random import Random

import pytest

from calculations.verdicts.request import Drafting
from calculations.verdicts.summary import FOLLOWS, Payment
from tests.calculations.analysis.support import checked, csv

STATEMENT = Drafting(
    "statement.md",
    r"""X.1.1 The component is:

$$CIMB_{u\gamma} = PIMB_\gamma \times QM_{u\gamma} - PFEE_d \times |QM_{u\gamma}|$$

X.1.2 The unit's day is:

$$CDAY_{ud} = \sum_{\gamma \in d} CIMB_{u\gamma}$$

X.1.3 The document is:

$$CDOC_{pb} = \sum_{d \in b} \sum_{u \in p} CDAY_{ud}$$
""",
)
OWNERS = {"A": "North", "B": "North", "C": "South"}
PERIODS = [f"{datetime(2025, 7, 7, 18) + timedelta(minutes=30 * step):%Y-%m-%d %H:%M}" for step in range(72)]
FEES = {"2025-07-07": 2.77, "2025-07-08": 6.29, "2025-07-09": 6.29}
random = Random(5)
PRICES = [round(random.uniform(20, 200), 2) for _ in PERIODS]
METERED = {unit: [round(random.uniform(-40, 90), 3) for _ in PERIODS] for unit in OWNERS}


def right(unit, at, price=None, metered=None, fee=None):
    metered = METERED[unit][at] if metered is None else metered
    return (price or PRICES[at]) * metered - (fee or FEES[PERIODS[at][:10]]) * abs(metered)


def settled(folder, component=right, added_to_a_day=0, carry=lambda amount: amount):
    parts = {(unit, at): component(unit, at) for unit in OWNERS for at in range(len(PERIODS))}
    days, documents = defaultdict(float), defaultdict(float)
    for (unit, at), amount in parts.items():
        days[unit, PERIODS[at][:10]] += carry(amount)
    days["A", "2025-07-08"] += added_to_a_day
    for (unit, _), amount in days.items():
        documents[OWNERS[unit]] += carry(amount)
    rows = [(unit, PERIODS[at], METERED[unit][at], f"{amount:.2f}") for (unit, at), amount in parts.items()]
    tables = [
        csv("unit,period,QM,system CIMB", rows),
        csv("period,PIMB", list(zip(PERIODS, PRICES, strict=True))),
        csv("day,PFEE", list(FEES.items())),
        csv("unit,participant", list(OWNERS.items())),
        csv("unit,day,system CDAY", [(*key, f"{amount:.2f}") for key, amount in days.items()]),
        csv("participant,billing_period,system CDOC", [(p, "2025-07-06", f"{c:.2f}") for p, c in documents.items()]),
    ]
    return checked(folder, STATEMENT, *tables)


def one_too_high(unit, at):
    return right(unit, at) + 123.456 * ((unit, at) == ("A", 20))


def origins(summary):
    return [(origin.variable, origin.checks) for origin in summary.origins]


def test_a_payment_in_one_case_does_not_cancel_one_in_another(tmp_path):
    drafting = Drafting("draft.md", r"X.1.1 $$CIMB_{uγ} = PIMB_γ \times QM_{uγ}$$")
    rows = [("wet", "A", "2025-07-08 10:00", 50, 2, 130), ("dry", "A", "2025-07-08 10:00", 50, 2, 70)]
    summary = checked(tmp_path, drafting, csv("case,unit,period,PIMB,QM,system CIMB", rows), explainers=()).summary
    assert set(summary.payments.largest) == {
        Payment("A (case wet)", "2025-07-06", 30),
        Payment("A (case dry)", "2025-07-06", -30),
    }


def test_one_wrong_amount_is_one_origin_and_its_euros_are_counted_once(tmp_path):
    outcome = settled(tmp_path, one_too_high)
    summary = outcome.summary
    assert (origins(summary), summary.knock_on, summary.explanations) == ([("CIMB", 1)], 2, ())
    assert summary.payments.largest == (Payment("North", "2025-07-06", pytest.approx(123.46, abs=0.011)),)
    assert [(link.variable, link.origins, link.knock_on) for link in summary.chain] == [
        ("CIMB", 1, 0),
        ("CDAY", 0, 1),
        ("CDOC", 0, 1),
    ]
    traced = {
        row["variable"]: (row["traced"], row["explained_by"]) for row in outcome.results().to_pylist() if row["traced"]
    }
    assert traced == {"CIMB": ("origin", ""), "CDAY": ("knock-on", FOLLOWS), "CDOC": ("knock-on", FOLLOWS)}


def test_a_total_with_a_fault_of_its_own_is_an_origin_though_it_rests_on_another(tmp_path):
    summary = settled(tmp_path, one_too_high, added_to_a_day=1).summary
    assert (origins(summary), summary.knock_on) == ([("CIMB", 1), ("CDAY", 1)], 1)


def test_rounding_does_not_excuse_a_total_whose_parts_all_conform(tmp_path):
    assert origins(settled(tmp_path, added_to_a_day=0.03).summary) == [("CDAY", 1)]


def test_totals_of_rounded_parts_are_put_down_to_rounding(tmp_path):
    summary = settled(tmp_path, one_too_high, carry=lambda amount: round(amount, 2)).summary
    assert {explanation.kind for explanation in summary.explanations} == {"rounding"}
    assert origins(summary)[0] == ("CIMB", 1)
    assert [origin.variable for origin in summary.origins if not origin.causes] == ["CIMB"]


@pytest.mark.parametrize(
    ("words", "component"),
    [
        ("PIMB taken from an hour before in summer", lambda u, at: right(u, at, price=PRICES[at - 2 * (at > 1)])),
        ("multiplied by 2, as if MW", lambda u, at: right(u, at, metered=2 * METERED[u][at])),
        ("PFEE still at the value from before its change of 2025-07-08", lambda u, at: right(u, at, fee=2.77)),
        (
            "QM with the sign reversed, for unit B",
            lambda u, at: right(u, at, metered=METERED[u][at] * (1 - 2 * (u == "B"))),
        ),
        ("swapped between unit A and C", lambda u, at: right({"A": "C", "C": "A"}.get(u, u), at)),
        ("PIMB 100 times too small", lambda u, at: right(u, at, price=PRICES[at] / 100)),
    ],
)
def test_a_wrong_input_is_named_for_the_origins_and_their_knock_ons(words, component, tmp_path):
    summary = settled(tmp_path, component).summary
    [explanation] = summary.explanations
    assert explanation.kind == "data"
    assert words in explanation.cause
    assert [origin.variable for origin in summary.origins] == ["CIMB"]
    assert explanation.checks > summary.origins[0].checks


def test_a_fault_of_one_unit_is_named_in_a_formula_that_reads_no_other_row(tmp_path):
    drafting = Drafting("draft.md", r"X.1.1 $$CIMB_{uγ} = PIMB_γ + QM_{uγ}$$")
    rows = []
    for unit, factor in (("A", 1), ("B", 1000), ("C", 1)):
        for period, price, metered in zip(PERIODS, PRICES, METERED[unit], strict=True):
            rows.append((unit, period, price, metered, f"{price + factor * metered:.3f}"))
    [explanation] = checked(tmp_path, drafting, csv("unit,period,PIMB,QM,system CIMB", rows)).summary.explanations
    assert explanation.cause == "X.1.1: QM 1,000 times too large, for unit B"


def test_a_fault_that_shows_only_where_it_begins_is_named_though_it_would_not_fit_throughout(tmp_path):
    """A steady meter that is read ten times too large from the tenth period on makes one jump, and then no more."""
    drafting = Drafting("draft.md", r"X.1.1 $$QX_{uγ} = QM_{uγ} - QM_{u(γ-1)}$$")
    rows = []
    for unit, metered in (("A", 3), ("B", 5), ("C", 8)):
        for at, period in enumerate(PERIODS):
            rows.append((unit, period, metered, metered, 9 * metered if at == 9 else 0))
    [explanation] = checked(tmp_path, drafting, csv("unit,period,QM,opening QM,system QX", rows)).summary.explanations
    assert "QM 10 times too large, from period 2025-07-07T22:30+01:00 on" in explanation.cause


def test_what_the_rows_have_in_common_is_said_where_no_cause_fits(tmp_path):
    def component(unit, at):
        return right(unit, at) + (at + 3.1) * (unit == "C" and at >= 36 and METERED[unit][at] < 0)

    summary = settled(tmp_path, component).summary
    unit, since, sign = summary.origins[0].in_common
    assert (unit, since[:22], sign) == ("for unit C", "from period 2025-07-08", "where QM is negative")
    assert summary.explanations == ()


def test_a_version_that_other_results_contradict_is_not_named(tmp_path):
    rows = [(-40, 100, 0.8, -50), *((-bid, 100, 0.8, -bid * 0.8) for bid in range(50, 100, 10))]
    summary = checked(tmp_path, "F.4.3.4", csv("QAB,QD,FCLAF,system QABLF", rows), after="Mod_21_19").summary
    assert (summary.verdicts["system_diverges"], summary.explanations) == (1, ())


def test_a_system_built_from_the_printed_formula_is_told_so(tmp_path):
    rows, charge = [], 0
    for at in range(12):
        shortfall = 10 + 7 * (at % 5)
        charge = max(-20 * shortfall, min(-1000 - charge, 0))
        rows.append(("A", PERIODS[at], shortfall, 0, 500, 520, 1000, 10**6, charge))
    table = csv("cmu,period,QCOB,QDIFFTRACK,PSTR,PIMB,CSLLB,CSLLA,system CDIFFCNP", rows)
    summary = checked(tmp_path, "F.18.7", table, settings={"unit_type": "cmu"}, after="Mod_17_21").summary
    [explanation] = summary.explanations
    assert explanation.cause.startswith("F.18.7.4: the formula as printed")
