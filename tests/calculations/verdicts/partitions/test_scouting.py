"""Which partitions of a long check are searched for causes. Each of ten weeks is a partition."""

from datetime import date, timedelta
from random import Random

import pytest

from calculations.verdicts.partitions.scouting import scouts_among
from calculations.verdicts.request import Drafting
from tests.calculations.analysis.support import checked, csv
from tests.support.partitions import everything_cut

SUNDAY = date(2025, 1, 5)
CHARGE = Drafting("charge.md", r"X.1 $$CA_{ud} = QA_{ud} \times PA_{ud}$$")
CARRIED = Drafting("total.md", CHARGE.text + "\n\n" + r"X.2 $$CB_{ud} = CB_{u(d-1)} + CA_{ud}$$")
UNSEARCHED = "Slips, roundings and wrong inputs were not tried as causes in"


def summary(folder, noisy=lambda week: 2, reversed_in=(), drafting=CHARGE):
    """In each week `noisy` charges are out by an odd amount. In some, all the others have their sign reversed."""
    random, rows, totals = Random(1), [], dict.fromkeys("ABC", 0)
    for day in range(70):
        for turn, unit in enumerate("ABC"):
            quantity, price = random.randint(2, 90), random.randint(2, 90)
            totals[unit] += (charge := quantity * price)
            if day % 7 * 3 + turn < noisy(day // 7):
                charge += random.randint(10_000, 90_000)
            elif day // 7 in reversed_in:
                charge = -charge
            rows.append((unit, SUNDAY + timedelta(days=day), quantity, price, charge, totals[unit]))
    header = "unit,day,QA,PA,system CA," + ("system CB" if drafting is CARRIED else "comment")
    with everything_cut():
        return checked(folder, drafting, csv(header, rows)).summary


def unsearched(summary):
    return [note.removeprefix(UNSEARCHED).partition(")")[0] for note in summary.notes if UNSEARCHED in note]


@pytest.mark.parametrize(
    ("count", "in_order", "scouts"), [(3, False, [0, 1, 2]), (52, False, [0, 17, 34, 51]), (52, True, [0, 1, 2, 3])]
)
def test_the_scouts_are_spread_from_first_to_last_where_they_can_be(count, in_order, scouts):
    assert scouts_among(count, in_order=in_order) == scouts


@pytest.mark.parametrize(("drafting", "first"), [(CHARGE, "2025-01-12"), (CARRIED, "2025-02-02")])
def test_a_vain_search_is_not_made_again_and_the_notes_say_so(tmp_path, drafting, first):
    found = summary(tmp_path, drafting=drafting)
    assert [(origin.variable, origin.checks) for origin in found.origins] == [("CA", 20)]
    assert unsearched(found) == [f" 6 of 10 partitions (the first is {first}"]


def test_a_fault_in_a_week_that_is_no_scout_is_still_named(tmp_path):
    found = summary(tmp_path, reversed_in=[4])
    assert [explanation.checks for explanation in found.explanations] == [19]
    assert unsearched(found) == [" 5 of 10 partitions (the first is 2025-01-12"]


def test_where_the_scouts_had_nothing_to_explain_every_origin_is_searched(tmp_path):
    assert not unsearched(summary(tmp_path, noisy=lambda week: week == 1))


def test_once_a_scout_has_found_a_cause_every_partition_is_searched(tmp_path):
    found = summary(tmp_path, reversed_in=range(10))
    assert ([explanation.checks for explanation in found.explanations], unsearched(found)) == ([190], [])
