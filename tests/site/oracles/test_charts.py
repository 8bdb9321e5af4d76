import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semcompliance.oracles.results.chart import ON_PAPER, lay_out, ticks_for
from semcompliance.oracles.results.series import Series, Slot

sizes = st.floats(-1e30, 1e30)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.tuples(st.none() | sizes, sizes, sizes, st.integers(0, 3)), min_size=1, max_size=8))
def test_every_mark_is_inside_the_picture(values):
    slots = tuple(Slot("a", code, given, max(off, 0), min(off, 0), failing) for code, given, off, failing in values)

    chart = lay_out(Series("X", "€", False, "System", 30, "Case", slots), ON_PAPER)

    corners = [(x + width, y + height) for x, y, width, height in chart.bars]
    assert all(0 <= x <= chart.width and 0 <= y <= chart.height for x, y in [*chart.code, *chart.given, *corners])


def test_ticks_are_round_numbers():
    assert ticks_for(-37, 112, 4) == (-50, 0, 50, 100, 150)


@pytest.mark.parametrize(("checks", "bands", "panels"), [(1, 1, 2), (1000, 0, 3)])
def test_a_slot_of_many_results_has_its_failures_counted_not_shaded(checks, bands, panels):
    chart = lay_out(Series("X", "€", False, "System", checks, "Case", (Slot("a", 1, 2, 1, 0, 1),)), ON_PAPER)

    assert (len(chart.bands), len(chart.panels)) == (bands, panels)
